"""``netfolio strategies``."""

import textwrap
from argparse import Namespace

from netfolio.catalogue import CATALOGUE, FORMER_NAMES, RIVAL, TITLES, entry_for, rule_for, sources_of
from netfolio.errors import ConfigError
from netfolio.papers import PAPERS
from netfolio.recipe import parse_spec
from netfolio.references import cite
from netfolio.strategies.definition import Named
from netfolio.strategies.formulas import explain, notation, with_values
from netfolio.strategies.rivals import RIVALS
from netfolio.strategies.window import Strategy

WRAPPERS = """\
Any strategy, made stable as in Kourtis (2015)
  stable-NAME    Move towards NAME by the turnover of 1/N
  stable2-NAME   The same, but only after a period in which NAME beat the holdings

* looks at the cost. `netfolio strategies NAME` shows a strategy's formula, sources and options,
and takes a paper's label too, such as ICR."""


def _sources(spec: str) -> str:
    return "; ".join(map(cite, sources_of(spec)))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def _explain(rule: Strategy) -> None:
    """What the report says of it, with the formulas in LaTeX."""
    parts = explain(rule)
    for part in parts:
        print(f"\n{part.title}\n{_wrapped(part.intuition)}")
        for formula in part.formulas:
            print(f"      {formula}")
        where = with_values(part.where, {symbol: [value] for symbol, value in part.values.items()})
        if where:
            print(_wrapped(where))
        if part.source:
            print(_wrapped(f"Source: {part.source}."))
    if notation(parts):
        print(f"\n{_wrapped(notation(parts))}")


def _by_label(label: str) -> list[tuple[str, Named]]:
    """The papers' rows with this label, each with its paper. A label's panel or penalty may be left out."""
    return [
        (name, row)
        for name, paper in PAPERS.items()
        for row in paper.named(paper.Settings())
        if label.lower() in (row.label.lower(), row.label.lower().partition(", ")[0])
    ] + [(RIVAL, row) for row in RIVALS if row.label.lower() == label.lower()]


def _name_to_type(row: Named) -> str:
    """A row without a name is offered as another paper has it, which explains it in the same words."""
    title = [part.title for part in explain(row.rule)]
    same = (
        name for name, entry in CATALOGUE.items() if [part.title for part in explain(entry.rule)] == title
    )
    return row.name or next(same, "")


def _show_label(paper: str, row: Named) -> None:
    name = _name_to_type(row)
    print(f"{row.label} in {TITLES[paper]}." + (f" Its name in netfolio is {name}." if name else ""))
    _explain(row.rule)


def _show_name(spec: str) -> None:
    name, options = parse_spec(spec)
    entry = entry_for(name)
    if entry is None:
        raise ConfigError(f"{spec} is your own function: its keywords are its options.")
    rule = rule_for(name, cost=0.0, **options) if options or name.startswith("stable") else entry.rule
    if name in FORMER_NAMES:
        print(f"It is now called {FORMER_NAMES[name]}.")
    print(f"{entry.summary}.")
    if entry.paper != RIVAL:
        print(f"{entry.label} in {TITLES[entry.paper]}.")
    print(f"Sources: {_sources(spec)}.")
    print(f"Options: {', '.join(entry.options) or 'none'}.")
    _explain(rule)


def strategies(arguments: Namespace) -> None:
    rows = _by_label(arguments.name) if arguments.name and arguments.name not in CATALOGUE else []
    for place, (paper, row) in enumerate(rows):
        if place:
            print()
        _show_label(paper, row)
    if not arguments.name:
        _list_all()
    elif not rows:
        _show_name(arguments.name)


def _list_all() -> None:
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
