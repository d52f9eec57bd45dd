"""A paper's own claims put to the test again: on later years, or under a robustness check of its own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from netfolio.data.french.datasets import FrenchData, Sp500
from netfolio.data.french.remotes import LAST_LEGACY
from netfolio.study.evidence import Check, Claim, Robustness
from netfolio.study.exhibits import Cell
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.samples import months_later
from netfolio.study.study import Study

LAST_MONTH = f"{LAST_LEGACY[:4]}-{LAST_LEGACY[4:]}"
AtHand = Callable[[Sample], bool]


@dataclass(frozen=True)
class Retest:
    """``claims`` is by position among the paper's. Without a ``check``, it is that of the later years.

    ``lacking`` names the datasets that could not be had, and ``slow`` counts the portfolios left out as such.
    """

    check: Robustness | None = None
    claims: Mapping[int, Claim] = field(default_factory=dict)
    skipped: Literal["", "config", "data", "settings", "unbuilt"] = ""
    lacking: Sequence[str] = ()
    slow: int = 0

    @property
    def quantities(self) -> list[Quantity]:
        return [cell.quantity for claim in self.claims.values() for cell in claim.all_cells()]


def _portfolios(check: Check) -> list[Portfolio]:
    return [portfolio for cell in check.cells for portfolio in cell.quantity.portfolios]


def _samples(check: Check) -> list[Sample]:
    return [sample for cell in check.cells for sample in cell.quantity.all_samples()]


def _lean(claim: Claim) -> Claim:
    """Without what its verdict does not need: asides, and the tests of single comparisons."""
    if claim.significant_at or claim.no_difference:
        return replace(claim, beside=())
    checks = [replace(check, tested_by=None) for check in claim.checks]
    return replace(claim, checks=checks, beside=()).with_cells(lambda cell: replace(cell, test=None))


def _retest(
    check: Robustness | None,
    claims: Mapping[int, Claim],
    is_possible: Callable[[Check], bool],
    change: Callable[[Quantity], Quantity],
) -> Retest:
    changed = cache(change)

    def moved(cell: Cell) -> Cell:
        return replace(cell, quantity=changed(cell.quantity), test=cell.test and moved(cell.test))

    kept = {at: _lean(claim).only(is_possible) for at, claim in claims.items()}
    kept = {at: claim.with_cells(moved) for at, claim in kept.items() if claim.checks}
    wanted = [one.left.key.dataset for claim in claims.values() for one in claim.checks]
    had = {one.left.key.dataset for claim in kept.values() for one in claim.checks}
    lacking = [name for name in dict.fromkeys(wanted) if name not in had]
    return Retest(check, kept, skipped="" if kept else "data", lacking=lacking)


def _empirical(claims: Sequence[Claim]) -> dict[int, Claim]:
    return {at: claim for at, claim in enumerate(claims) if any(map(_portfolios, claim.checks))}


@cache
def _later(sample: Sample) -> Sample | None:
    """From the month after its end, on one fixed vintage, so that the answer does not move with French's."""
    source = sample.source
    if not isinstance(source, FrenchData | Sp500) or source.adjustment or not source.end:
        return None
    first = months_later(source.end, 1)
    if months_later(first, 12) > LAST_MONTH:
        return None
    return Sample(
        f"{sample.label}, {first} to {LAST_MONTH}",
        replace(source, vintage=LAST_LEGACY, end=LAST_MONTH),
        replace(sample.schedule, first=first),
        sample.timing,
    )


def later_years(study: Study, at_hand: AtHand, with_slow: bool) -> Retest:
    """The portfolios of a dataset are one job, but for the slow ones."""
    slow = set(study.slow)

    def can_go_on(sample: Sample) -> bool:
        later = _later(sample)
        return later is not None and at_hand(later)

    def is_possible(check: Check) -> bool:
        return (with_slow or slow.isdisjoint(_portfolios(check))) and all(map(can_go_on, _samples(check)))

    @cache
    def continued(portfolio: Portfolio) -> Portfolio:
        family = portfolio.family if portfolio in slow else "later"
        return replace(portfolio, sample=_later(portfolio.sample) or portfolio.sample, family=family)

    def change(quantity: Quantity) -> Quantity:
        samples = tuple(_later(sample) or sample for sample in quantity.samples)
        return replace(quantity, portfolios=tuple(map(continued, quantity.portfolios)), samples=samples)

    found = _retest(None, _empirical(study.claims), is_possible, change)
    return replace(found, slow=0 if with_slow else sum(can_go_on(p.sample) for p in slow))


def under(check: Robustness, study: Study, variant: Study, at_hand: AtHand) -> Retest:
    """The claims that the check changes, as ``variant`` declares them. Weights that are known are reused."""
    known = {portfolio.weights_key for portfolio in study.portfolios}
    usual = set(study.numbers)

    @cache
    def apart(portfolio: Portfolio) -> Portfolio:
        if portfolio.weights_key in known:
            return portfolio
        label, family = f"{portfolio.label} [{check.title}]", f"{portfolio.family} {check.title}"
        return replace(portfolio, label=label, family=family)

    def is_possible(one: Check) -> bool:
        return all(map(at_hand, _samples(one)))

    def change(quantity: Quantity) -> Quantity:
        return replace(quantity, portfolios=tuple(map(apart, quantity.portfolios)))

    def is_changed(one: Check) -> bool:
        return is_possible(one) and any(cell.quantity not in usual for cell in one.cells)

    # A claim whose changed comparisons all lack their data would only repeat its usual verdict.
    places = {claim.text: at for at, claim in enumerate(study.claims)}
    claims = {
        places[claim.text]: claim
        for claim in _empirical(variant.claims).values()
        if claim.text in places and any(map(is_changed, claim.checks))
    }
    return _retest(check, claims, is_possible, change)
