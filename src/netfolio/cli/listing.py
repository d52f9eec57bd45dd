"""``netfolio strategies``."""

from argparse import Namespace

from netfolio.catalogue import CATALOGUE, FORMER_NAMES, TITLES, entry_for
from netfolio.errors import ConfigError

WRAPPERS = """\
Any strategy, made stable as in Kourtis (2015)
  stable-NAME    Move towards NAME by the turnover of 1/N
  stable2-NAME   The same, but only after a period in which NAME beat the holdings

* looks at the cost. `netfolio strategies NAME` shows a strategy's options."""


def strategies(arguments: Namespace) -> None:
    if arguments.name:
        entry = entry_for(arguments.name)
        if entry is None:
            raise ConfigError(f"{arguments.name} is your own function: its keywords are its options.")
        if arguments.name in FORMER_NAMES:
            print(f"It is now called {FORMER_NAMES[arguments.name]}.")
        print(f"{entry.summary}.\n{entry.label} in {TITLES[entry.paper]}.")
        print(f"Options: {', '.join(entry.options) or 'none'}.")
        return
    width = max(map(len, CATALOGUE))
    for paper, title in TITLES.items():
        print(title)
        for name, entry in CATALOGUE.items():
            if entry.paper == paper:
                star = " *" if entry.uses_cost else ""
                print(f"  {name:<{width}}  {entry.summary}{star}")
        print()
    print("Former names, which still work")
    for former, name in FORMER_NAMES.items():
        print(f"  {former:<{width}}  Now {name}")
    print(f"\n{WRAPPERS}")
