"""Datasets made from French's library."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Dataset, Provenance, Source
from netfolio.data.french import describe_french, read_countries, read_french
from netfolio.data.locate import lacks_dividends
from netfolio.data.needs import COUNTRIES, Located, Weighting
from netfolio.data.stand_ins import stand_in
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
        frame, provenance = stand_in(file.name, SIMULATION_SEED)
        return frame.loc[start:end], provenance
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
    return between(frame, start, end, file.path), Provenance((source,), reason)


def between(frame: pd.DataFrame, start: str, end: str | None, origin: str) -> pd.DataFrame:
    first, last = f"{frame.index[0]:%Y-%m}", f"{frame.index[-1]:%Y-%m}"
    if first > start or last < (end or start):
        raise DataError(
            f"{origin} runs from {first} to {last}, but the sample runs from {start} to {end or 'its end'}. "
            "Use a file that covers the sample, or change the sample's dates."
        )
    return frame.loc[start:end]


def load_factors(file: Located, start: str, end: str | None) -> tuple[pd.DataFrame, Provenance]:
    """The three factors and the risk-free rate, known by position since users rename them."""
    frame, provenance = load(file, start, end)
    if frame.shape[1] != len(FACTOR_COLUMNS):
        raise DataError(
            f"{file.path} has the columns {list(frame)}, not {FACTOR_COLUMNS}. Use the file as French "
            "serves it."
        )
    return frame.set_axis(FACTOR_COLUMNS, axis=1), provenance


def periods_per_year(file: Located) -> int:
    return 252 if file.name.lower().endswith("_daily") else 12


def with_risk_free(dataset: Dataset, factors: Located | None) -> Dataset:
    """Attach the one-month bill rate, cutting the returns where it ends (a stand-in, or an older vintage)."""
    if factors is None:
        return dataset
    dates = dataset.returns.index
    frame, provenance = load_factors(factors, f"{dates[0]:%Y-%m}", None)
    returns = dataset.returns.loc[frame.index[0] : frame.index[-1]]
    rate = frame["RF"].reindex(returns.index, method="ffill")
    return replace(dataset, returns=returns, risk_free=rate, provenance=dataset.provenance | provenance)


def portfolios(
    file: Located, factors: Located | None, start: str, end: str | None, weighting: Weighting
) -> Dataset:
    """The portfolios of one file."""
    returns, provenance = load(file, start, end, weighting)
    return with_risk_free(Dataset(returns, periods_per_year(file), provenance), factors)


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
    return Dataset(frame[FACTOR_COLUMNS[:3]].assign(MOM=winners.iloc[:, 0]).dropna(), 12, provenance | origin)


def countries(
    file: Located, factors: Located, start: str, end: str | None, members: Sequence[str]
) -> Dataset:
    """Country indices in dollars, and the US market."""
    returns, provenance = load(file, start, end)
    if file.path is not None:
        if absent := [name for name in members if name not in returns]:
            raise DataError(f"{file.path} has no file for {', '.join(absent)}. Use the whole archive.")
        frame, _ = load_factors(factors, start, None)
        returns = returns[list(members)].assign(USA=frame["Mkt-RF"] + frame["RF"])
    return with_risk_free(Dataset(returns, 12, provenance), factors)


def sp500(file: Located, factors: Located, start: str, end: str | None) -> Dataset:
    """The index as a single asset: ``CRSP_SPvw`` of Goyal and Welch's table, or ``vwretd`` of CRSP's."""
    if file.path is None:
        frame, provenance = load_factors(factors, start, end)
        returns = (frame["Mkt-RF"] + frame["RF"]).to_frame("S&P 500")
        provenance |= Provenance(
            stand_in=(
                "French's market return stands in for the S&P 500. For the original, put Goyal and Welch's "
                "PredictorData table, or CRSP's msp500 file, in a data folder as CSV."
            )
        )
    else:
        returns = between(_read_index(Path(file.path)), start, end, file.path)
        provenance = Provenance((Source(Path(file.path).name, "", sha256(Path(file.path))),))
    return with_risk_free(Dataset(returns, 12, provenance), factors)


def _read_index(path: Path) -> pd.DataFrame:
    from netfolio.data.tables.options import ReadOptions
    from netfolio.data.tables.read import read_table

    names = ["CRSP_SPvw"] if path.name.lower().startswith("predictordata") else ["vwretd", "VWRETD"]
    problems = []
    for name in names:
        try:
            table = read_table(path, ReadOptions(units="decimal", columns=(name,), frequency="monthly"))
        except DataError as error:
            problems.append(error)
        else:
            returns = table.returns.dropna().set_axis(["S&P 500"], axis=1)
            return returns.set_axis(returns.index + pd.offsets.MonthEnd(0))
    raise problems[0]
