"""The cleaning rules for daily bars."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.data.stocks import panel_file as stored
from netfolio.errors import DataError

NAN = np.nan


def bars(close, adjusted=None, start="2000-01-03", **columns):
    frame = pd.DataFrame({"Ticker": "NA", "Date": pd.bdate_range(start, periods=len(close))})
    prices = dict.fromkeys(("Open", "High", "Low", "Close"), close) | {"Adj Close": adjusted or close}
    return frame.assign(**prices | {"Volume": 100} | columns).to_csv(index=False)


@pytest.mark.parametrize(
    ("table", "returns", "note"),
    [
        (bars([10, 10], [10, 10.2]), [0.02], "2 rows read."),
        (bars([10, 5], [5, 5.05]), [0.01], "2 rows read."),
        (bars([10, 10.1], [5, 10.1]), [0.01], "1 returns taken from the close for an adjustment above 5%"),
        (bars([10, 10.1], [0.001, 0.001]), [0.01], "for an adjusted close under 0.01"),
        (bars([10, 10.1], [-3, -2]), [0.01], "for an adjusted close under 0.01"),
        (bars([10, 0, 11]), [NAN, 0.1], "1 rows without a positive close"),
        (bars([10, 100, 11]), [NAN, 0.1], "1 prices dropped as one-day spikes"),
        (bars([10, 4, 4]), [-0.6, 0], "3 rows read."),
        (bars([10, 40, 44]), [NAN, 0.1], "1 returns dropped for exceeding 200%"),
        (bars([10, 11], Date=["2000-01-03", "2000-02-03"]), [NAN], "1 returns dropped for spanning"),
        (bars([10, 11, 11], Date=["2000-01-03", *["2000-01-04"] * 2]), [0.1], "1 repeated rows"),
        (bars([10, 10, 10], Open=[0, 10, 10], Volume=[1, 0, 1]), [0, 0], "2 bars unused for costs"),
    ],
    ids=range(12),
)
def test_each_rule_acts_and_is_reported(build, table, returns, note):
    panel = build(table)
    (stock,) = panel.histories()
    assert stock.name == "NA"
    assert_allclose(stock.returns, [NAN, *returns], atol=1e-12)
    assert note in panel.provenance.notes[0]
    assert "survivors" in panel.provenance.stand_in


def test_files_on_two_adjustment_bases_are_chained(build):
    (stock,) = build(bars([10, 11, 22]), bars([5.5, 11, 12.1], start="2000-01-04")).histories()
    assert_allclose(stock.returns, [NAN, 0.1, 1, 0.1])


def test_a_file_that_contradicts_an_earlier_one_is_dropped(build):
    panel = build(bars([10, 11, 12]), bars([11, 9, 9], start="2000-01-04"))
    assert len(panel.days) == 3
    assert "3 rows dropped from a file that contradicts" in panel.provenance.notes[0]


def test_a_date_that_few_tickers_have_is_no_trading_day(build):
    days = ["2000-07-03", "2000-07-05", "2000-07-06"]
    others = [bars([10, 10, 10], Ticker=ticker, Date=days) for ticker in "ABCD"]
    panel = build(bars([10, 10, 10, 10], start=days[0]), *others)
    assert panel.days.astype(str).tolist() == days


def test_size_is_dollar_volume_for_want_of_a_market_value(build):
    for columns, size in (({}, [1000, 1100]), ({"market_cap": [7, 8]}, [7, 8])):
        panel = build(bars([10, 11], **columns))
        assert (panel.by_volume, next(panel.histories()).size.tolist()) == (not columns, size)


def test_sectors_come_from_a_table_beside_the_bars(build):
    assert build(bars([10, 11]), "symbol,GICS Sector\nNA,Energy").industries == {
        "NA": [["2000-01-03", "Energy"]]
    }


def test_two_prices_for_one_day_are_refused(build):
    with pytest.raises(
        DataError, match=r"table0\.csv has two rows with different prices for NA on 2000-01-03"
    ):
        build(bars([10, 11], Date="2000-01-03"))


def test_real_bars_keep_their_returns_but_not_their_known_faults(build, shared, tmp_path):
    files = [tmp_path / "early.parquet", tmp_path / "late.parquet"]
    wanted = [("ticker", "in", ["MSFT", "NVR"])]
    early = pd.read_parquet(shared / "stocks" / "daily_1980_2020_part3.parquet", filters=wanted)
    late = pd.read_parquet(shared / "stocks" / "extension_2020_2024.parquet", filters=wanted)
    early.to_parquet(files[0])
    late.to_parquet(files[1])
    msft, nvr = build(*files).histories()
    plain = [each[each.ticker == "MSFT"].set_index("date").adj_close.astype(float) for each in (early, late)]
    expected = plain[0].pct_change().combine_first(plain[1].pct_change())
    assert_allclose(msft.returns, expected, atol=1e-12)
    assert np.isnan(nvr.returns[nvr.dates == np.datetime64("1993-10-01")]).tolist() == [True]


def test_a_second_thread_changes_no_row(build, monkeypatch):
    monkeypatch.setattr(stored, "GROUP_ROWS", 100)
    prices = 10 * np.cumprod(1 + np.random.default_rng(0).normal(0, 0.01, (12, 60)), axis=1)
    files = [bars(list(row), Ticker=f"T{at % 8}") for at, row in enumerate(prices)]
    alone = build(*files)
    monkeypatch.setenv("NETFOLIO_THREADS", "2")
    together = build(*files)
    assert len(together.industries) == 8
    assert pd.read_parquet(together.path).equals(pd.read_parquet(alone.path))
