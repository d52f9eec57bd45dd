"""From a caller's frames to a dataset: one calendar, a rate for each period, and a cost for each asset."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from netfolio.arrays import Array
from netfolio.data import calendars
from netfolio.data.dataset import Dataset
from netfolio.data.formats.notes import Notes
from netfolio.data.frequencies import FREQUENCIES, frequency_of
from netfolio.data.tables import checks, headings
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.rate_sources import outside_rate
from netfolio.data.tables.rates import HIGHEST_RATE, MEANINGS, USUAL_RATE, period_rates
from netfolio.data.tables.units import judge, other_meaning, wanders
from netfolio.data.validation import ByAsset, by_asset, dated, finite_number, is_foreign, one_of, whole_number
from netfolio.errors import ConfigError, DataError
from netfolio.prose import joined, listed, quoted

USUAL_FLAT_RATE = 0.1  # a year
USUAL_COST = 0.1
BAR_FIELDS = {"open", "high", "low", "close", "volume"}


@dataclass(frozen=True, eq=False)
class Prepared:
    """``cost`` is the flat one: the mean over assets where each has its own."""

    dataset: Dataset
    cost: float
    notes: Notes


def prepare(
    returns: Any,
    cost: float | ByAsset = 0.0,
    risk_free: Any = None,
    periods_per_year: int | None = None,
    *,
    risk_free_units: str | None = None,
    resample: str | None = None,
    max_gap: int | None = None,
    delisting_return: float = 0.0,
    vetted: bool = False,
) -> Prepared:
    """The arguments are those of `run_backtest`. What is ``vetted`` has come from the reader."""
    notes = Notes("returns")
    table = dated(returns, "returns")
    if is_foreign(risk_free) and not hasattr(risk_free, "columns"):  # a column of the same Polars frame
        if len(risk_free) != len(table):
            raise DataError(f"risk_free has {len(risk_free)} values for {len(table)} rows. Add its dates.")
        risk_free = pd.Series(risk_free.to_numpy(), dated(returns, "returns", sort=False).index)
    if periods_per_year is not None:
        periods_per_year = whole_number("periods_per_year", periods_per_year, 1)
    if not vetted:
        if isinstance(risk_free, str) and risk_free in table:
            table, risk_free = table.drop(columns=risk_free), table[risk_free]
        _refuse_other_units(table)
        # What read_returns gave beside a rate are total returns, whatever they are called.
        if "risk_free" not in getattr(returns, "attrs", {}):
            _check_names(table.columns, risk_free, notes)
        empty = int(table.notna().to_numpy().any(axis=1).argmax())
        if empty:  # as pct_change leaves
            notes.infer(f"The rows before {table.index[empty]:%Y-%m-%d} are empty, and were left out.")
            table = table.iloc[empty:]
        table, periods_per_year = on_one_calendar(table, periods_per_year, resample, max_gap, notes)
        _doubt_units(table, periods_per_year, notes)
        _doubt_columns(table, notes)
    assert periods_per_year
    if risk_free is None and risk_free_units is not None:
        raise ConfigError("risk_free_units applies to a risk-free rate. Give one, or leave it out.")
    if risk_free is not None and not vetted:
        risk_free = _rate(risk_free, risk_free_units, table, periods_per_year, notes)
    if not -1 <= finite_number("delisting_return", delisting_return) <= 1:
        raise ConfigError(f"delisting_return must be a decimal from -1 to 1, not {delisting_return:g}.")
    flat = not isinstance(cost, pd.Series | Mapping) and not is_foreign(cost)
    costs = _unit_costs(cost, None if flat else table.columns, notes)
    dataset = Dataset(table, periods_per_year, risk_free=risk_free, delisting_return=float(delisting_return))
    if not flat:
        dataset = replace(dataset, costs=pd.DataFrame([costs], table.index[:1], table.columns))
    return Prepared(dataset, float(costs.mean()), notes)


def _refuse_other_units(returns: pd.DataFrame) -> None:
    values = returns.to_numpy()
    if (values < -1).any():
        row, column = np.argwhere(values < -1)[0]
        raise DataError(
            f"{quoted(returns.columns[column])} returns {values[row, column]:g} on "
            f"{returns.index[row]:%Y-%m-%d}, a loss of more than everything. Returns must be decimals: "
            "divide percent by 100."
        )
    if np.isnan(values).all():
        raise DataError("Every value of returns is missing. Check how the table was made.")
    refuse_prices(returns, "returns")


def refuse_prices(table: pd.DataFrame, name: str) -> None:
    """Refuse prices, yields or one plus returns in the argument ``name``, which must hold returns."""
    remedy = "Pass prices through netfolio.read_returns(prices, units='prices')."
    values = table.to_numpy()
    in_percent = (values < -1).any()  # then a few rows may all be gains, but they jump about as no price does
    gaining = table.loc[:, ~(values < 0).any(axis=0)]
    for column, typical in gaining.median().items():
        if typical > 0.5 and not (in_percent and gaining[column].diff().abs().mean() > 0.2 * typical):
            raise DataError(
                f"In {name}, {quoted(column)} is never negative and typically {typical:g}, so it holds "
                f"prices, a yield or one plus returns. {remedy}"
            )
    is_dated = isinstance(table.index, pd.DatetimeIndex)
    frequency = frequency_of(sorted(set(table.index.date))) if is_dated else None
    if wanders(values, frequency.periods_per_year if frequency else 12):
        raise DataError(f"In {name}, the numbers take a random walk above zero, as prices do. {remedy}")


def warn_of_unnamed_rate(assets: pd.Index, option: str, notes: Notes) -> None:
    for asset in assets:
        if headings.key(str(asset)) in headings.RATES:
            notes.warn(f"{quoted(asset)} is treated as an asset. If it is the rate, name it with {option}.")
            if headings.matching(headings.LESS_RATE, assets):
                notes.warnings[-1] += " The others seem to be in excess of it: set --units excess too."


def _check_names(assets: pd.Index, risk_free: Any, notes: Notes) -> None:
    """Refuse what is headed as the fields of bars, or as excess returns beside a rate."""
    fields = {part for asset in assets for part in re.split(r"[\W_]+", str(asset).lower())} & BAR_FIELDS
    if "close" in fields and len(fields) > 1:
        raise DataError(
            f"The columns of returns are fields such as {listed(sorted(fields))}, and each would be held as "
            "an asset. Keep the closes alone, or pass the prices through netfolio.read_returns."
        )
    for name in headings.matching(headings.LOG, assets)[:1]:
        notes.warn(f"{quoted(name)} is taken as simple returns. If they are logs, pass np.expm1(returns).")
    if risk_free is None:
        warn_of_unnamed_rate(assets, "risk_free", notes)
        return
    advice = (
        "seems to be in excess of the risk-free rate, which would come off twice. Leave out the rate, or add "
        "it first, as netfolio.read_returns(returns, units='excess', risk_free=...) does."
    )
    certain, likely = (headings.matching(words, assets) for words in (headings.LESS_RATE, headings.EXCESS))
    if certain and not np.array_equal(risk_free, 0):
        raise DataError(f"{quoted(certain[0])} {advice}")
    if likely:
        notes.warn(f"{quoted(likely[0])} {advice}")


def _doubt_columns(returns: pd.DataFrame, notes: Notes) -> None:
    """Warn of splits, and of columns that are not the returns of a price."""
    volumes, jumps = [], []
    for name, column in zip(returns.columns, returns.to_numpy().T, strict=True):
        row = checks.jump(column)
        if row is not None:
            jumps.append(f"{quoted(name)} returns {column[row]:.1%} on {returns.index[row]:%Y-%m-%d}")
        if len(column) >= 24 and checks.is_volume(np.log1p(column[column > -1]), reversal=0.3):
            volumes.append(name)
    if jumps:
        notes.warn(f"{joined(jumps, most=3)}. {checks.JUMP_CAUSES}")
    if volumes:
        notes.warn(f"{listed(volumes)} move like volumes, not like prices. Leave out what is no asset.")


def _doubt_units(returns: pd.DataFrame, periods_per_year: int, notes: Notes) -> None:
    doubt = other_meaning(returns.to_numpy(), "decimal", periods_per_year)
    if doubt:
        notes.warn(f"In returns, {doubt} netfolio.read_returns takes that option.")
    elif judge(returns.to_numpy(), periods_per_year) != "decimal":
        risk = returns.std().median() * periods_per_year**0.5
        notes.warn(
            f"The typical asset has a volatility of {risk:.0%} a year, or hardly ever loses. If the returns "
            "are in percent, divide them by 100."
        )


def on_one_calendar(
    table: pd.DataFrame, periods_per_year: int | None, resample: str | None, max_gap: int | None, notes: Notes
) -> tuple[pd.DataFrame, int]:
    values, dates = table.to_numpy(), table.index
    days = list(dates.date)
    ends, sentence = calendars.common_rows(days, ~np.isnan(values))
    if sentence and periods_per_year != 365:
        values, dates = calendars.compounded(values, ends), dates[ends]
        days = list(dates.date)
        notes.infer(sentence)
    frequency = frequency_of(days)
    if periods_per_year is None or resample:
        if frequency is None:
            remedy = "They cannot be resampled" if resample else "Set periods_per_year"
            raise DataError(f"The dates are not daily, weekly, monthly, quarterly or annual. {remedy}.")
        for row, step in enumerate(frequency.steps(days) if periods_per_year is None else ()):
            if step > frequency.longest_step:
                raise DataError(
                    f"The returns are {frequency.name}, but skip from {days[row]} to {days[row + 1]}. "
                    "Fill the gap, or set periods_per_year to accept it."
                )
        rows = None if resample else frequency.odd_spacing(days)
        if rows:
            sentence = f"A year has {rows} rows, not {frequency.periods_per_year}. Set periods_per_year."
            if rows < 252:
                raise DataError(sentence)
            notes.warn(sentence)  # as where exchanges opened on Saturdays
        periods_per_year = periods_per_year or frequency.periods_per_year
    if max_gap is not None:
        whole_number("max_gap", max_gap, 0)
    longest, known = calendars.longest_gap(frequency, max_gap, resample), ~np.isnan(values)
    if longest and not known.all():
        values = values.copy()
        calendars.fill_holidays(values, known, list(table.columns), longest, False, notes)
    if resample and frequency and calendars.is_coarser(resample, frequency):
        ends, values = calendars.resampled(days, values, resample, frequency, notes)
        if not len(ends):
            raise DataError(f"The returns cover no whole {resample} period. Leave out resample.")
        dates, periods_per_year = dates[ends], FREQUENCIES[resample].periods_per_year
    return pd.DataFrame(values, dates, table.columns, copy=False), periods_per_year


def _rate(
    rate: Any, units: str | None, returns: pd.DataFrame, periods_per_year: int, notes: Notes
) -> pd.Series:
    if units is not None:
        one_of("risk_free_units", units, tuple(MEANINGS))
    if isinstance(rate, str | PathLike):
        return outside_rate(str(rate), ReadOptions(), units, returns, periods_per_year, notes)
    dates = returns.index
    flat = not isinstance(rate, pd.Series | pd.DataFrame) and not is_foreign(rate)
    if flat:
        rate = pd.Series(finite_number("risk_free, if not a Series,", rate), dates)
    table = dated(rate.to_frame("rate") if isinstance(rate, pd.Series) else rate, "risk_free")
    if table.shape[1] != 1:
        raise DataError(f"risk_free has {table.shape[1]} columns of numbers. Give one.")
    rates = period_rates(table.iloc[:, 0], units or "decimal", dates, periods_per_year, "risk_free")
    yearly = rates.median() * periods_per_year
    if units is None and yearly > (USUAL_FLAT_RATE if flat else USUAL_RATE):
        sentence = (
            f"risk_free is taken as the return of one period in decimals, so it pays {yearly:.0%} a year. "
            "For a rate a year, set risk_free_units to 'annual-decimal' or 'annual-percent'; to confirm "
            "it, to 'decimal'."
        )
        if yearly > HIGHEST_RATE:
            raise DataError(sentence)
        notes.warn(sentence)
    elif yearly > HIGHEST_RATE:
        notes.warn(f"risk_free pays {yearly:.0%} a year in the units {units}. Check them.")
    return rates


def _unit_costs(cost: Any, assets: pd.Index | None, notes: Notes) -> Array:
    """One for each of ``assets`` or, without them, the one flat cost."""
    costs = np.array([finite_number("cost", cost)] if assets is None else by_asset(cost, assets, "cost"))
    wrong = np.flatnonzero((costs < 0) | (costs >= 1))
    if len(wrong):
        subject = "The cost" if assets is None else f"The cost of {quoted(assets[wrong[0]])}"
        raise ConfigError(f"{subject} is {costs[wrong[0]]:g}. Give a decimal from 0 to 1: 50 bp is 0.005.")
    typical = np.median(costs)
    if typical > USUAL_COST:
        notes.warn(f"A trade costs {typical:.0%} of what is traded. Check the unit: 50 bp is 0.005.")
    return costs
