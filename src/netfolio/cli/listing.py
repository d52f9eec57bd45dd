"""``netfolio strategies``."""

from argparse import Namespace

from netfolio.catalogue import CATALOGUE, FORMER_NAMES, RIVAL, TITLES, entry_for, sources_of
from netfolio.errors import ConfigError
from netfolio.references import cite

WRAPPERS = """\
Any strategy, made stable as in Kourtis (2015)
  stable-NAME    Move towards NAME by the turnover of 1/N
  stable2-NAME   The same, but only after a period in which NAME beat the holdings

* looks at the cost. `netfolio strategies NAME` shows a strategy's options and sources."""


def _sources(spec: str) -> str:
    return "; ".join(map(cite, sources_of(spec)))


def strategies(arguments: Namespace) -> None:
    if arguments.name:
        entry = entry_for(arguments.name)
        if entry is None:
            raise ConfigError(f"{arguments.name} is your own function: its keywords are its options.")
        if arguments.name in FORMER_NAMES:
            print(f"It is now called {FORMER_NAMES[arguments.name]}.")
        print(f"{entry.summary}.")
        if entry.paper != RIVAL:
            print(f"{entry.label} in {TITLES[entry.paper]}.")
        print(f"Sources: {_sources(arguments.name)}.")
        print(f"Options: {', '.join(entry.options) or 'none'}.")
        return
    width = max(map(len, CATALOGUE))
    for paper, title in TITLES.items():
        print(title)
        for name, entry in CATALOGUE.items():
            if entry.paper == paper:
                star = " *" if entry.uses_cost else ""
                source = f": {_sources(name)}" if paper == RIVAL else ""
                print(f"  {name:<{width}}  {entry.summary}{source}{star}")
        print()
    print("Former names, which still work")
    for former, name in FORMER_NAMES.items():
        print(f"  {former:<{width}}  Now {name}")
    print(f"\n{WRAPPERS}")
