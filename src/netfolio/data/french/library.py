"""Datasets made from French's library."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Dataset, Provenance, Source
from netfolio.data.french.coverage import CLOSURE, between, complete, cut_note, gap, is_monthly
from netfolio.data.french.reader import describe_french, read_countries, read_french
from netfolio.data.french.sp500 import read_index
from netfolio.data.french.stand_ins import has_stand_in, stand_in
from netfolio.data.needs import COUNTRIES, INDEX, Located, Weighting, lacks_dividends, last_month
from netfolio.data.selection import without_gaps
from netfolio.errors import DataError
from netfolio.files import sha256
from netfolio.values import digest

FACTOR_COLUMNS = ["Mkt-RF", "SMB", "HML", "RF"]
SIMULATION_SEED = 0  # one draw for all daily stand-ins, so that factors and portfolios belong together


def load(
    file: Located, start: str, end: str | None, weighting: Weighting = "value"
) -> tuple[pd.DataFrame, Provenance]:
    """The file's returns from ``start`` to ``end``. Only a stand-in may fall short of them."""
    if file.path is None:
        return _stand_in(file, start, end)
    path = Path(file.path)
    frame = read_countries(path) if file.name == COUNTRIES else read_french(path, weighting)
    checksum = (
        digest([sha256(part) for part in sorted(path.iterdir()) if part.is_file()])
        if path.is_dir()
        else sha256(path)
    )
    reason = ""
    if lacks_dividends(file.path):
        reason = (
            "The country returns are the edition without dividends, so their means are too low. For the "
            f"original, run online or put {COUNTRIES}.zip in a data folder."
        )
    source = Source(path.name, describe_french(path, weighting).vintage, checksum)
    return between(frame, start, end, file.path), Provenance((source,), reason, _credit(file))


def _credit(file: Located) -> tuple[str, ...]:
    return (file.origin,) if file.origin else ()


def _stand_in(file: Located, start: str, end: str | None) -> tuple[pd.DataFrame, Provenance]:
    remedy = f"Check the name, and run online or put the file in a data folder. {file.why}".strip()
    if not has_stand_in(file.name):
        raise DataError(f"French's {file.name} is in no data folder, and has no stand-in. {remedy}")
    frame, provenance = stand_in(file.name, SIMULATION_SEED)
    first, last = f"{frame.index[0]:%Y-%m}", f"{frame.index[-1]:%Y-%m}"
    spans = f"runs from {first} to {last}, but the sample runs from {start} to {end or 'its end'}"
    if frame.loc[start:end].empty:
        raise DataError(f"French's {file.name} is in no data folder. Its stand-in {spans}. {remedy}")
    if first > start or last < last_month(start, end):
        provenance |= Provenance(notes=(f"The stand-in for {file.name} {spans}.",))
    return frame.loc[start:end], provenance


def load_factors(file: Located, start: str, end: str | None) -> tuple[pd.DataFrame, Provenance]:
    """The three factors and the risk-free rate, known by position since users rename them."""
    frame, provenance = load(file, start, end)
    if frame.shape[1] != len(FACTOR_COLUMNS):
        raise DataError(
            f"{file.path} has the columns {list(frame)}, not {FACTOR_COLUMNS}. Use the file as French "
            "serves it."
        )
    return complete(frame.set_axis(FACTOR_COLUMNS, axis=1), str(file.path)), provenance


def periods_per_year(file: Located) -> int:
    return 252 if file.name.lower().endswith("_daily") else 12


def with_risk_free(dataset: Dataset, factors: Located | None, open_end: bool | None = None) -> Dataset:
    """Attach the one-month bill rate, which must cover the returns.

    Only a stand-in, or the file's end if the sample's is open, cuts them, and then the notes say so.
    Unless ``open_end`` is given, the end is open if that of the need for ``factors`` was.
    """
    if factors is None:
        return dataset
    dates = dataset.returns.index
    is_open = factors.open_end if open_end is None else open_end
    frame, provenance = load_factors(factors, f"{dates[0]:%Y-%m}", None if is_open else f"{dates[-1]:%Y-%m}")
    if is_monthly(dates) and is_monthly(frame.index):
        returns = dataset.returns.loc[f"{frame.index[0]:%Y-%m}" : f"{frame.index[-1]:%Y-%m}"]
        rate = frame["RF"].to_period("M").reindex(returns.index.to_period("M")).set_axis(returns.index)
    else:
        # Simulated calendars have no holidays. On those, the last rate holds.
        returns = dataset.returns.loc[frame.index[0] : frame.index[-1]]
        rate = frame["RF"].reindex(returns.index, method="ffill", tolerance=CLOSURE)
    if len(lacking := dates if rate.empty else rate.index[rate.isna()]):
        raise gap(factors.path or factors.name, f"{lacking[0]:%Y-%m-%d}", len(lacking))
    provenance |= cut_note(dates, returns.index, f"the risk-free rate of {factors.name}")
    return replace(dataset, returns=returns, risk_free=rate, provenance=dataset.provenance | provenance)


def portfolios(
    file: Located, factors: Located | None, start: str, end: str | None, weighting: Weighting
) -> Dataset:
    """The portfolios of one file."""
    returns, provenance = load(file, start, end, weighting)
    return with_risk_free(
        without_gaps(Dataset(returns, periods_per_year(file), provenance)), factors, end is None
    )


def factor_portfolios(file: Located, factors: Located, start: str, end: str | None) -> Dataset:
    """Assets whose excess returns are the factors of a file."""
    excess = portfolios(file, factors, start, end, "value")
    return replace(
        excess, returns=excess.returns.drop(columns="RF", errors="ignore").add(excess.risk_free, axis=0)
    )


def size_momentum(file: Located, factors: Located | None, start: str, end: str | None) -> Dataset:
    """French's equal-weighted size and momentum portfolios, as a stand-in for Kirby and Ostdiek's thirty.

    S1-M1 holds the smallest stocks with the lowest past return.
    """
    returns, provenance = load(file, start, end, "equal")
    groups = "135" if file.path is None else "12345"
    names = [f"S{size}-M{momentum}" for size in groups for momentum in groups]
    if returns.shape[1] != len(names):
        raise DataError(
            f"{file.path} has {returns.shape[1]} portfolios, not 25. Use the file as French serves it."
        )
    label = Provenance(
        stand_in=(
            "French's 25 equal-weighted portfolios by size and momentum stand in for the 30 by volatility "
            "and momentum. They are free of survivorship bias, but are not sorted on volatility; for the "
            "original, put a monthly CRSP export in a data folder."
        )
    )
    dataset = Dataset(returns.set_axis(names, axis=1), 12, label | provenance)
    return with_risk_free(dataset, factors, end is None)


def three_factors(factors: Located, start: str, end: str | None, total_market: bool) -> Dataset:
    """Assets whose excess returns are SMB, HML and the market's excess or, if asked, total return."""
    frame, provenance = load_factors(factors, start, end)
    excess = frame[FACTOR_COLUMNS[:3]].rename(columns={"Mkt-RF": "Market"})
    if total_market:
        excess["Market"] += frame["RF"]
    return Dataset(excess.add(frame["RF"], axis=0), periods_per_year(factors), provenance, frame["RF"])


def style_factors(factors: Located, momentum: Located, start: str, end: str | None) -> Dataset:
    """The market, SMB, HML and momentum, for regressions."""
    frame, provenance = load_factors(factors, start, end)
    winners, origin = load(momentum, start, end)
    winners = complete(winners.iloc[:, :1], str(momentum.path))
    both = frame[FACTOR_COLUMNS[:3]].assign(MOM=winners.iloc[:, 0]).dropna()
    provenance |= origin | cut_note(frame.index, both.index, momentum.name)
    return Dataset(both, 12, provenance | cut_note(winners.index, both.index, factors.name))


def countries(
    file: Located, factors: Located, start: str, end: str | None, members: Sequence[str]
) -> Dataset:
    """Country indices in dollars, and the US market."""
    returns, provenance = load(file, start, end)
    if file.path is not None:
        if absent := [name for name in members if name not in returns]:
            raise DataError(f"{file.path} has no file for {', '.join(absent)}. Use the whole archive.")
        frame, _ = load_factors(factors, start, end)
        returns = returns[list(members)].assign(USA=frame["Mkt-RF"] + frame["RF"])
    return with_risk_free(Dataset(returns, 12, provenance), factors, end is None)


def sp500(file: Located, factors: Located, start: str, end: str | None) -> Dataset:
    """The index as a single asset: ``CRSP_SPvw`` of Goyal and Welch's table, or ``vwretd`` of CRSP's."""
    if file.path is None:
        frame, provenance = load_factors(factors, start, end)
        returns = (frame["Mkt-RF"] + frame["RF"]).to_frame(INDEX)
        provenance |= Provenance(
            stand_in=(
                "French's market return stands in for the S&P 500. For the original, put Goyal and Welch's "
                "PredictorData workbook, or CRSP's msp500 file, in a data folder, or run online."
            )
        )
    else:
        path = Path(file.path)
        returns = between(read_index(path), start, end, file.path)
        provenance = Provenance((Source(path.name, "", sha256(path)),), notes=_credit(file))
    return with_risk_free(Dataset(returns, 12, provenance), factors, end is None)
