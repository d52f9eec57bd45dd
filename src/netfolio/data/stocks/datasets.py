"""The papers' single-stock datasets. ``start`` and ``end`` are months, as YYYY-MM."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from netfolio.arrays import Array, Indices
from netfolio.data.dataset import Dataset
from netfolio.data.stocks.history import month_ends
from netfolio.data.stocks.monthly import Months, date_index, longest_run, read_months, whole_months
from netfolio.data.stocks.panel_file import StoredPanel, open_panel
from netfolio.data.stocks.shortfalls import clipped, fewer, month_span, provenance_of, too_little
from netfolio.data.stocks.universe import Rules, choose_members, screen
from netfolio.errors import ConfigError
from netfolio.estimators.costs import SPREAD_INTERCEPT, SPREAD_SHARE, SPREAD_SLOPE, trading_cost

MIN_MONTHS = 24
MIN_STOCKS = 10
INDEX_MEMBERS = 500
APRIL = 4
VOLATILITY_GROUPS, MOMENTUM_GROUPS = 10, 3
SIMULATED_SIZE = 100  # more would take longer, and still say nothing about real markets
# A month's sort looks back to the price thirteen months before.
LOOK_BACK = 13
SIZE_COLUMNS = "sizes (PRC and SHROUT, MthCap or DlyCap; for bars, volume)"


def _covered(months: Months, count: int) -> slice:
    """The months in which at least ``count`` stocks have a return."""
    return longest_run((~np.isnan(months.returns)).sum(axis=1) >= count)


def _affordable(panel: StoredPanel, months: Months, count: int, window: int = 0) -> int:
    """``count``, or for a few tickers' bars as many as span the later half of the sample and ``window``."""
    if not panel.is_bars:
        return count
    returns = months.returns[_covered(months, min(count, MIN_STOCKS))]
    complete = int((~np.isnan(returns[-max(len(returns) // 2, window + MIN_MONTHS) :])).all(axis=0).sum())
    return min(count, complete) if complete >= MIN_STOCKS else count


def fixed_draw(panel: Path, start: str, end: str, count: int, seed: int) -> Dataset:
    """Random large stocks with a return in every month: 100SP and 50SP of the Kourtis papers.

    The 500 largest in the last month take the place of the S&P 500's members, unless the panel lists an
    index's. The papers do not name their stocks, so even a draw from CRSP is a stand-in.
    """
    stored = open_panel(panel)
    months = read_months(stored, *month_span(start, end))
    asked = count
    count = _affordable(stored, months, asked)
    rows = _covered(months, count)
    returns, span = months.returns[rows], months.months[rows]
    need = f"{count} stocks with returns in all of at least {MIN_MONTHS} months, and their {SIZE_COLUMNS}"
    if len(span) < MIN_MONTHS:
        raise too_little(stored, start, end, need)
    size = months.size[rows][-1]
    ranked = np.argsort(-size, kind="stable")[: np.count_nonzero(~np.isnan(size))]
    ranked = ranked[stored.in_index(months.names[ranked], month_ends(span[-1:]))[:, 0]]
    complete = np.isnan(returns[:, ranked]).sum(axis=0) == 0
    largest = INDEX_MEMBERS if stored.members is None else len(ranked)
    pool = np.sort(ranked[complete][: max(count, complete[:largest].sum())])
    if stored.is_bars and MIN_STOCKS <= len(pool) < count:
        count = len(pool)
    if len(pool) < count:
        raise too_little(stored, start, end, f"{need}; it has {len(pool)}")
    drawn = np.sort(np.random.default_rng(seed).choice(pool, count, replace=False))
    note = (
        f"{count} stocks drawn with seed {seed} from the {len(pool)} largest, by {stored.size_word} in "
        f"{span[-1]}, that have every monthly return. They are survivors, and not the paper's own draw."
    )
    shortfalls = [fewer(count, asked), clipped(start, end, span)]
    provenance = provenance_of(stored, shortfalls, f"monthly, {start} to {end}", note, unpublished=True)
    return Dataset(pd.DataFrame(returns[:, drawn], months.dates[rows], months.names[drawn]), 12, provenance)


def yearly_draw(panel: Path, start: str, end: str, count: int, window: int, seed: int) -> Dataset:
    """Stocks drawn anew each April: Olivares-Nadal and DeMiguel (2018), section 3.

    A stock needs returns for the ``window`` months before April, and for the twelve from April on or as
    many of them as the sample has.
    """
    stored = open_panel(panel)
    months = read_months(stored, *month_span(start, end))
    asked = count
    count = _affordable(stored, months, asked, window)
    rows = _covered(months, count)
    returns, dates, span = months.returns[rows], months.dates[rows], months.months[rows]
    aprils = window + np.flatnonzero(dates.month[window:] == APRIL)
    in_index = stored.in_index(months.names, month_ends(span - 1))
    pools = [
        np.flatnonzero(~np.isnan(returns[row - window : row + 12]).any(axis=0) & in_index[:, row])
        for row in aprils
    ]
    enough = np.array([len(pool) >= count for pool in pools])
    if not enough.any():
        need = f"{count} stocks with returns for {window} months before an April and the year after"
        raise too_little(stored, start, end, need)
    years = longest_run(enough)
    kept = slice(aprils[years][0] - window if years.start else 0, aprils[years][-1] + 12)
    universe = np.zeros((len(aprils[years]), len(months.names)), dtype=bool)
    for members, row, pool in zip(universe, aprils[years], pools[years], strict=True):
        members[np.random.default_rng([seed, dates[row].year]).choice(pool, count, replace=False)] = True
    ever = universe.any(axis=0)
    sizes = [len(pool) for pool in pools[years]]
    note = (
        f"{count} stocks drawn each April with seed {seed}, from the {min(sizes):,} to {max(sizes):,} that "
        f"have returns for the {window} months before and the year after. The paper's own draws are unknown."
    )
    shortfalls = [fewer(count, asked), clipped(start, end, span[kept])]
    provenance = provenance_of(stored, shortfalls, f"monthly, {start} to {end}", note)
    frame = pd.DataFrame(returns[kept][:, ever], dates[kept], months.names[ever])
    draws = pd.DataFrame(universe[:, ever], dates[aprils[years]], frame.columns)
    return Dataset(frame, 12, provenance, universe=draws)


def _groups(values: Array, count: int) -> np.ndarray:
    """Each value's quantile group, from 0 for the lowest. Ties go by position."""
    return np.argsort(np.argsort(values, kind="stable")) * count // len(values)


def _sorted_returns(months: Months, now: int, has_sizes: bool, in_index: np.ndarray) -> Array:
    """One month's return on each portfolio, missing for an empty one."""
    formation = slice(now - 12, now - 1)
    # CRSP's code -99, the one gap that the filter allows, is a listed month without a price.
    excused = months.listed[formation] & ~months.priced[formation]
    firms = np.flatnonzero(
        in_index[:, now - 1]
        & months.priced[now - LOOK_BACK]
        & (~np.isnan(months.returns[formation]) | excused).all(axis=0)
        & ~np.isnan(months.returns[now - 2])
        & months.priced[now - 1]
        & ~(has_sizes & np.isnan(months.size[now - 1]))
    )
    portfolios = VOLATILITY_GROUPS * MOMENTUM_GROUPS
    if len(firms) < portfolios:
        return np.full(portfolios, np.nan)
    past, earned = months.returns[formation, firms], months.returns[now, firms]
    deciles = _groups(np.nanmean(np.abs(past), axis=0), VOLATILITY_GROUPS)
    momentum = np.nanprod(1 + past, axis=0)
    portfolio = deciles * MOMENTUM_GROUPS
    for decile in range(VOLATILITY_GROUPS):
        portfolio[deciles == decile] += _groups(momentum[deciles == decile], MOMENTUM_GROUPS)
    known = ~np.isnan(earned)
    members = np.bincount(portfolio[known], minlength=portfolios)
    return np.bincount(portfolio[known], earned[known], portfolios) / np.where(members, members, np.nan)


def momentum_volatility(panel: Path, start: str, end: str) -> Dataset:
    """Thirty equal-weighted portfolios: Kirby and Ostdiek (2012), footnote 13.

    V01 is the calmest tenth of stocks, and M1 the third of it with the lowest past return.
    """
    stored = open_panel(panel)
    first, last = month_span(start, end)
    months = read_months(stored, first - LOOK_BACK, last)
    has_sizes = not stored.by_volume and not np.isnan(months.size).all()
    holding_months = range(LOOK_BACK, len(months.months))
    in_index = stored.in_index(months.names, month_ends(months.months))
    returns = np.array([_sorted_returns(months, now, has_sizes, in_index) for now in holding_months])
    rows = longest_run(~np.isnan(returns).any(axis=1))
    span = months.months[LOOK_BACK:][rows]
    if len(span) < min(MIN_MONTHS, len(returns)):
        need = (
            f"a stock for each of 30 portfolios in {MIN_MONTHS} months running, after {LOOK_BACK} to sort on"
        )
        raise too_little(stored, start, end, need)
    names = [f"V{v + 1:02}-M{m + 1}" for v in range(VOLATILITY_GROUPS) for m in range(MOMENTUM_GROUPS)]
    note = (
        "Stocks are sorted each month into deciles of mean absolute return, then thirds of compound return, "
        "over months t-12 to t-2. A stock without a return in month t is left out of its portfolio's mean."
    )
    export = f"monthly, {first - LOOK_BACK} to {end}"
    provenance = provenance_of(stored, [clipped(start, end, span)], export, note)
    return Dataset(pd.DataFrame(returns[rows], months.dates[LOOK_BACK:][rows], names), 12, provenance)


def _industries(panel: StoredPanel, universe: pd.DataFrame) -> pd.Series | None:
    """Each stock's industry on the day when it first enters the universe."""
    labels = {}
    for name, entry in universe.idxmax().items():
        so_far = [label for since, label in panel.industries[name] if since <= f"{entry:%Y-%m-%d}"]
        labels[name] = so_far[-1] if so_far else "Unknown"
    return None if set(labels.values()) == {"Unknown"} else pd.Series(labels)


def _fill_gaps(returns: Array, members: np.ndarray, rows: Indices, history: int, filler: Array) -> Indices:
    """Fill, in place, the gaps in the ``history`` days before a stock is chosen. Returns each gap's day."""
    needed = np.zeros(returns.shape, dtype=bool)
    for at, row in enumerate(rows):
        needed[members[:, at], row - history : row] = True
    stocks, gaps = np.nonzero(needed & np.isnan(returns))
    returns[stocks, gaps] = filler[gaps]
    return gaps


def _universe_size(counts: np.ndarray, size: int) -> tuple[str, list[str]]:
    """The range of the universe's ``counts`` in words, and the shortfall if they are not all ``size``."""
    fewest, most = counts.min(), counts.max()
    extent = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    negation = "not always" if most == size else "not"
    return extent, [f"The universe has {extent} stocks, {negation} {size:,}."] if fewest < size else []


def _near_merger(
    panel: StoredPanel, names: np.ndarray, rows: Indices, days: np.ndarray, span: int
) -> np.ndarray:
    """Whether each stock (a row) is at most ``span`` trading days from a merger at each of ``rows``."""
    if not panel.mergers:
        raise ConfigError(
            "ledoit2024.days_before_merger needs to know which stocks were delisted in a merger, and this "
            "stock data marks none. Use a CRSP export with DLSTCD or DelActionType, or set it to 0."
        )
    # A stock without a merger gets the panel's first day, which is behind every date of choice.
    last_days = np.array([panel.mergers.get(name, panel.days[0]) for name in names], "datetime64[D]")
    ahead = np.searchsorted(panel.days, last_days)[:, None] - np.searchsorted(panel.days, days[rows])
    return (ahead >= 0) & (ahead <= span)


def largest_stocks(
    panel: Path,
    start: str = "1995-01",
    end: str = "2022-12",
    first: str = "2000-01-19",
    size: int = 1000,
    stand_in_size: int | None = None,
    history: int = 1260,
    step: int = 21,
    market: pd.Series | None = None,
    *,
    max_missing: float = 0.025,
    max_correlation: float = 0.95,
    min_bars: int = 240,
    bar_days: int = 252,
    size_days: int = 21,
    stand_in_size_days: int = 252,
    spread_intercept: float = SPREAD_INTERCEPT,
    spread_slope: float = SPREAD_SLOPE,
    spread_share: float = SPREAD_SHARE,
    days_before_merger: int = 0,
) -> Dataset:
    """The largest eligible stocks every ``step`` days, with their costs: Ledoit and Wolf (2024), section 3.

    ``first`` is the day of the first return earned. ``market`` fills the gaps in a member's history.
    Data other than CRSP gives at most ``stand_in_size`` stocks; by default only the simulator gives fewer.
    Dollar volume swings far more than market value, so where it serves as size it is averaged over
    ``stand_in_size_days``, not ``size_days``. ``days_before_merger`` leaves out the stocks that will be
    delisted in a merger within that many trading days, which looks ahead.
    """
    if not 1 <= min_bars <= bar_days:
        raise ConfigError(f"A stock cannot need {min_bars} bars in {bar_days} days. Ask for 1 to {bar_days}.")
    if min(size_days, stand_in_size_days) < 1:
        raise ConfigError("size_days and stand_in_size_days must each be at least 1.")
    stored = open_panel(panel)
    opening, closing = month_span(start, end)
    stand_in_size = stand_in_size or (SIMULATED_SIZE if stored.kind == "simulated" else size)
    count = size if stored.kind in ("crsp", "wrds") else min(size, stand_in_size)
    days = stored.days[(stored.days >= opening) & (stored.days < closing + 1)]
    asked = int(np.searchsorted(days, np.datetime64(first, "D")))
    rows = np.arange(max(asked, history), len(days) - step + 1, step)
    need = (
        f"two stocks with {history:,} daily returns before {first} or a later day and {2 * step} after it, "
        f"their open, high, low and close, and their {SIZE_COLUMNS}"
    )
    if stored.frequency != "daily" or len(rows) < 2:
        raise too_little(stored, start, end, need)

    size_days = stand_in_size_days if stored.by_volume else size_days
    rules = Rules(history, step, max_missing, max_correlation, min_bars, bar_days, size_days)
    found = screen(stored.histories(), days, rows, rules)
    if stored.by_volume:  # one day's dollar volume is too noisy to say which of two firms is larger
        found = replace(found, last_size=found.mean_size)
    eligible = found.eligible & stored.in_index(found.names, days[rows - 1])
    if days_before_merger:
        eligible &= ~_near_merger(stored, found.names, rows, days, days_before_merger)
    found = replace(found, eligible=eligible)
    dates = date_index(days)
    market_returns = np.full(len(days), np.nan) if market is None else market.reindex(dates).to_numpy(float)
    filler = np.where(np.isnan(market_returns), found.mean_return, market_returns)
    members = choose_members(found, filler, rows, rules, count)

    usable = longest_run(members.sum(axis=0) >= 2)
    held = rows[usable]
    if len(held) < 2:
        raise too_little(stored, start, end, need)
    ever = members[:, usable].any(axis=1)
    members, names = members[ever, usable], found.names[ever]
    returns = found.returns[ever, : held[-1] + step]
    gaps = _fill_gaps(returns, members, held, history, filler)
    universe = pd.DataFrame(members.T, dates[held], names)
    cost = trading_cost(found.volatility[ever, usable].T, spread_intercept, spread_slope, spread_share)
    costs = pd.DataFrame(cost, universe.index, names).ffill()
    # No trade can meet a stock before its first bar; a number there keeps sums over all stocks finite.
    costs = costs.mask(costs.isna(), costs.where(universe).max(axis=1), axis=0)

    extent, shortfalls = _universe_size(members.sum(axis=0), size)
    starts_late = held[0] > asked or days[asked] - np.datetime64(first) > 7
    ends_early = held[-1] < rows[-1] or whole_months(stored)[1] < closing
    if starts_late or ends_early:
        span = f"{days[held[0]]} to {days[held[-1] + step - 1]}"
        shortfalls.append(f"The stock data supports portfolios from {span} only, not {first} to {end}.")
    from_market = np.isfinite(market_returns[gaps]).sum()
    notes = (
        f"The {extent} largest eligible stocks by mean {stored.size_word} over {size_days} days, chosen on "
        f"{len(held)} dates; {len(names):,} stocks in all.",
        f"{len(gaps):,} missing returns in members' histories were filled: {from_market:,} with the "
        f"market's return, {len(gaps) - from_market:,} with the panel's mean.",
    )
    provenance = provenance_of(stored, shortfalls, f"daily, {start} to {end}", *notes)
    frame = pd.DataFrame(returns.T, dates[: returns.shape[1]], names)
    industries = _industries(stored, universe)
    return Dataset(frame, 252, provenance, universe=universe, costs=costs, industries=industries)
