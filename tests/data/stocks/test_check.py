"""``netfolio check-crsp``."""

import numpy as np
import pandas as pd
import pytest

from netfolio.cli.main import main
from netfolio.data.stocks import reader, survey
from netfolio.data.stocks.export import write_crsp


@pytest.fixture
def check(capsys):
    def run(*arguments, status=0):
        assert main(["check-crsp", *map(str, arguments)]) == status
        out, err = capsys.readouterr()
        return out + err

    return run


def verdict(said, dataset):
    return said.partition(dataset)[2].splitlines()[1].strip()


def monthly_export(path, months, stocks=100, **columns):
    dates = {"PERMNO": np.repeat(np.arange(1, stocks + 1), len(months)), "date": np.tile(months, stocks)}
    rows = dates | {"RET": 0.01, "PRC": 5, "SHROUT": 9, "SHRCD": 11, "EXCHCD": 1}
    pd.DataFrame(rows | columns).dropna(axis=1).to_csv(path, index=False)
    return path


def test_it_says_what_a_monthly_export_serves(check, tmp_path):
    said = check(monthly_export(tmp_path / "a.csv", pd.date_range("1945-01", "2013-01", freq="ME")))
    assert "Layout: legacy, monthly" in said and "Span: 1945-01-31 to 2012-12-31" in said
    assert "no DLRET" in said
    assert verdict(said, "DeMiguel (2018), CRSP") == "Yes."
    assert verdict(said, "50SP").startswith("Yes, as a range over draws")
    assert verdict(said, "30MomVol").endswith("it needs all of 1944-12 to 2009-12.")
    assert verdict(said, "Wolf (2024), CRSP") == "No: it needs daily returns, from 1995-01 to 2022-12."


def test_it_names_missing_months_and_columns(check, tmp_path):
    months = pd.date_range("1944-12", "2013-01", freq="ME").drop(pd.Timestamp("1970-05-31"))
    said = check(monthly_export(tmp_path / "a.csv", months, SHROUT=None))
    assert "Months without a row: 1970-05" in said
    assert verdict(said, "DeMiguel (2018), CRSP").startswith("In part")
    assert verdict(said, "100SP").startswith("No: it needs market values")


def test_too_few_stocks_or_months_serve_nothing(check, tmp_path):
    few = monthly_export(tmp_path / "a.csv", pd.date_range("1944-12", "2013-01", freq="ME"), stocks=5)
    assert "at least 100 stocks" in verdict(check(few, status=1), "100SP")
    short = monthly_export(tmp_path / "b.csv", pd.date_range("1990-01", "1990-04", freq="ME"))
    assert "too few of the months" in verdict(check(short, status=1), "50SP")


def test_an_export_that_serves_nothing_is_an_error(check, tmp_path):
    late = monthly_export(tmp_path / "a.csv", pd.date_range("2020-01", "2021-01", freq="ME"))
    assert "serves no exhibit" in check(late, status=1)
    (tmp_path / "empty").mkdir()
    assert "Found no CRSP export" in check(tmp_path / "empty", status=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.csv", "a.csv.gz", "a.parquet"])
def test_a_large_export_is_sampled_to_its_last_row(check, firms, tmp_path, monkeypatch, name):
    rows = write_crsp(firms, tmp_path / name, "ciz")
    monkeypatch.setattr(survey, "BUDGET_BYTES", 2_000_000)
    monkeypatch.setattr(reader, "BATCH_CHARACTERS", 200_000)
    monkeypatch.setattr(reader, "BATCH_ROWS", 1_000)
    sampled, whole = check(tmp_path / name), check(tmp_path / name, "--all")
    assert "Read: one part in" in sampled and "Span: 2000-01-03 to 2004-12-31" in sampled
    assert f"{rows:,} rows read" not in sampled
    assert f"{rows:,} rows read" in whole and "Read:" not in whole
    codes = [firm.delisting_code for firm in firms if firm.delisting_code]
    assert f"Delistings: {len(codes)}, of which mergers: {codes.count(231)}" in whole
    assert "Simulated stocks" in whole


def test_sampling_keeps_the_first_and_the_last_batch_once():
    assert list(reader._thinned(range(8), 3)) == [0, 3, 6, 7]
    assert list(reader._thinned(range(7), 3)) == [0, 3, 6]


@pytest.mark.parametrize("filtered", [True, False])
def test_a_query_that_filtered_its_rows_is_noticed(check, tmp_path, filtered):
    last = {"SHRCD": 11, "DLSTCD": 100} if filtered else {"SHRCD": 18, "DLSTCD": 574}
    rows = {"SHRCD": [11] * 199 + [last["SHRCD"]], "DLSTCD": last["DLSTCD"]}
    said = check(monthly_export(tmp_path / "a.csv", ["2000-01-31"], stocks=200, **rows), status=1)
    assert ("No stock is delisted" in said, "Every row is of common stock" in said) == (filtered, filtered)
