"""From a located file of French's library to returns that cover a sample, and to their risk-free rate."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from netfolio.data.dataset import Dataset, InputFile, Provenance
from netfolio.data.french.coverage import CLOSURE, between, complete, cut_note, gap, is_monthly
from netfolio.data.french.dividends import lacks_dividends
from netfolio.data.french.names import COUNTRIES
from netfolio.data.french.reader import describe_french, read_countries, read_french
from netfolio.data.french.stand_ins import has_stand_in, stand_in
from netfolio.data.source import Located, Weighting, last_month
from netfolio.errors import DataError
from netfolio.files import sha256
from netfolio.values import digest

FACTOR_COLUMNS = ["Mkt-RF", "SMB", "HML", "RF"]
SIMULATION_SEED = 0  # one draw for all daily stand-ins, so that factors and portfolios belong together
NO_DIVIDENDS = (
    "The country returns are the edition without dividends, so their means are too low. For the "
    f"original, run online or put {COUNTRIES}.zip in a data folder."
)


def load(
    file: Located, start: str, end: str | None, weighting: Weighting = "value"
) -> tuple[pd.DataFrame, Provenance]:
    """The file's returns from ``start`` to ``end``. Only a stand-in may fall short of them."""
    if not file.path:
        return _stand_in(file, start, end)
    path = Path(file.path)
    frame = read_countries(path) if file.name == COUNTRIES else read_french(path, weighting)
    if path.is_dir():
        checksum = digest([sha256(part) for part in sorted(path.iterdir()) if part.is_file()])
    else:
        checksum = sha256(path)
    source = InputFile(path.name, describe_french(path, weighting).vintage, checksum)
    caveat = NO_DIVIDENDS if file.name == COUNTRIES and lacks_dividends(path) else ""
    return between(frame, start, end, file.path), Provenance((source,), caveat, credit(file))


def credit(file: Located) -> tuple[str, ...]:
    """The note that says whose copy a download is, if it has one."""
    return (file.origin,) if file.origin else ()


def _stand_in(file: Located, start: str, end: str | None) -> tuple[pd.DataFrame, Provenance]:
    remedy = f"Check the name, and run online or put the file in a data folder. {file.why}".strip()
    if not has_stand_in(file.name):
        raise DataError(
            f"{file.name} is no file or folder here. As a file of French's library it is in no data folder, "
            f"and has no stand-in. {remedy}"
        )
    frame, provenance = stand_in(file.name, SIMULATION_SEED)
    first, last = frame.index[[0, -1]].strftime("%Y-%m")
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
    return complete(frame.set_axis(FACTOR_COLUMNS, axis=1), file.path), provenance


def total_market(factors: Located, start: str, end: str | None) -> tuple[pd.Series, Provenance]:
    """The return of the US market, not in excess."""
    frame, provenance = load_factors(factors, start, end)
    return frame["Mkt-RF"] + frame["RF"], provenance


def with_risk_free(dataset: Dataset, factors: Located | None, open_end: bool = False) -> Dataset:
    """Attach the one-month bill rate, which must cover the returns.

    Only a stand-in, or the file's end if the sample has an ``open_end``, cuts them; the notes then say so.
    """
    if factors is None:
        return dataset
    dates = dataset.returns.index
    frame, provenance = load_factors(factors, f"{dates[0]:%Y-%m}", None if open_end else f"{dates[-1]:%Y-%m}")
    frame = frame.assign(market=frame["Mkt-RF"] + frame["RF"])
    if is_monthly(dates) and is_monthly(frame.index):
        returns = dataset.returns.loc[f"{frame.index[0]:%Y-%m}" : f"{frame.index[-1]:%Y-%m}"]
        frame = frame.to_period("M").reindex(returns.index.to_period("M")).set_axis(returns.index)
        rate, market = frame["RF"], frame["market"]
    else:
        # Simulated calendars have no holidays. On those, the last rate holds, and the market stands still.
        returns = dataset.returns.loc[frame.index[0] : frame.index[-1]]
        rate = frame["RF"].reindex(returns.index, method="ffill", tolerance=CLOSURE)
        market = frame["market"].reindex(returns.index, fill_value=0.0)
    lacking = dates if rate.empty else rate.index[rate.isna()]
    if len(lacking):
        raise gap(factors.path or factors.name, f"{lacking[0]:%Y-%m-%d}", len(lacking))
    provenance |= cut_note(dates, returns.index, f"the risk-free rate of {factors.name}")
    provenance = dataset.provenance | provenance
    return replace(dataset, returns=returns, risk_free=rate, market=market, provenance=provenance)
