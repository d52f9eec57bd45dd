"""Choosing among an index's members at the time, and leaving out the targets of mergers."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from netfolio.data.stocks import members
from netfolio.data.stocks.choose_source import StockSettings, find_stock_sources
from netfolio.data.stocks.datasets import fixed_draw, largest_stocks, momentum_volatility, yearly_draw
from netfolio.data.stocks.export import write_crsp
from netfolio.errors import ConfigError, DataError
from netfolio.files import sha256

SPAN = ("2000-01", "2004-12")
BARS = "ticker,date,open,high,low,close\nBRK-B,2000-01-03,1,1,1,1\nA,2000-01-03,1,1,1,1\n"


@pytest.fixture(scope="module")
def export(firms, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "dsf.parquet"
    write_crsp(firms, path, "legacy")
    return path


def universe(panel, **options):
    return largest_stocks(panel.path, *SPAN, "2001-06-01", size=100, history=300, **options).universe


def test_a_stock_is_chosen_only_while_it_is_a_member(firms, export, build, tmp_path):
    lasting = [
        str(firm.permno) for firm in firms if len(firm.rows["date"]) == 1256 and not firm.delisting_code
    ]
    joiner, leaver, outsider, *always = lasting
    spells = [f"{name},1990-01-01," for name in always]
    spells += [f"{joiner},2003-06-10,", f"{leaver},1990-01-01,2002-06-10"]
    (tmp_path / "index.csv").write_text("\n".join(["permno,start,ending", *spells]))
    panel = build(export, frequency="daily", members=str(tmp_path / "index.csv"))

    chosen = universe(panel)
    assert set(chosen) == {joiner, leaver, *always}
    decided = panel.days[np.searchsorted(panel.days, chosen.index.to_numpy("datetime64[D]")) - 1]
    assert chosen[joiner].tolist() == (decided >= np.datetime64("2003-06-10")).tolist()
    assert chosen[leaver].tolist() == (decided <= np.datetime64("2002-06-10")).tolist()

    fixed = fixed_draw(panel.path, "2000-02", SPAN[1], len(always) + 1, 0)
    assert set(fixed.returns) == {joiner, *always}
    yearly = yearly_draw(panel.path, *SPAN, len(always), 12, 0).universe
    assert outsider not in yearly and not yearly[joiner][:"2003"].any() and not yearly[leaver]["2003":].any()
    everyone = momentum_volatility(build(export, frequency="daily").path, *SPAN).returns
    assert not momentum_volatility(panel.path, *SPAN).returns.equals(everyone)
    assert (
        "before they joined" in fixed.provenance.stand_in
        and "does not bring back" in fixed.provenance.stand_in
    )
    assert fixed.provenance.sources[-1].name == "index.csv"


def test_a_target_is_left_out_for_the_days_before_its_merger(export, build):
    panel = build(export, frequency="daily")
    usual, without = universe(panel), universe(panel, days_before_merger=126)
    expected = usual.copy()
    for name in usual.columns.intersection(panel.mergers):
        expected.loc[str(panel.days[panel.days <= np.datetime64(panel.mergers[name])][-127]) :, name] = False
    assert not expected.equals(usual)
    pd.testing.assert_frame_equal(without, expected.loc[:, expected.any()])


def test_data_without_mergers_cannot_leave_targets_out(firms, build, tmp_path):
    write_crsp(firms, tmp_path / "dsf.parquet", "legacy", without=["DLSTCD"])
    with pytest.raises(ConfigError, match="marks none"):
        universe(build(tmp_path / "dsf.parquet", frequency="daily"), days_before_merger=126)


def test_a_class_of_shares_is_found_under_either_spelling(build, tmp_path):
    (tmp_path / "index.csv").write_text("ticker,start,end\nbrk.b,1999-01-01,\n")
    panel = build(BARS, members=str(tmp_path / "index.csv"))
    assert panel.in_index(np.array(["A", "BRK-B"]), panel.days).tolist() == [[False], [True]]


@pytest.mark.parametrize(
    ("stocks", "text", "message"),
    [
        (BARS, "ticker,start\nA,2000-01-01", "no column end"),
        (BARS, "ticker,start,end\n", "lists no members"),
        (BARS, "ticker,start,end\nA,2001-01-01,2000-01-01", "line 2 needs"),
        (BARS, "ticker,start,end\nA,2000-01-01,\nB,,", "line 3 needs"),
        (BARS, "ticker,start,end\nA,soon,", "'soon' is impossible"),
        ("PERMNO,date,RET\n1,20000131,0", "ticker,start,end\nA,2000-01-01,", "List PERMNOs"),
    ],
)
def test_a_bad_table_of_members_is_named(build, tmp_path, stocks, text, message):
    (tmp_path / "index.csv").write_text(text)
    with pytest.raises(DataError, match=rf"index\.csv.*{message}"):
        build(stocks, members=str(tmp_path / "index.csv"))


@pytest.mark.parametrize(
    ("files", "settings", "message"),
    [
        ([BARS], {"members": "sp50"}, "neither sp500 nor a file"),
        ([BARS], {"members": "sp500"}, "the run is offline"),
        ([], {"members": "sp500", "source": "simulated"}, "needs real stocks"),
        (["PERMNO,date,RET\n1,20000131,0"], {"members": "sp500"}, "msp500list"),
    ],
)
def test_members_that_cannot_be_heeded_are_refused(build, files, settings, message):
    with pytest.raises(ConfigError, match=message):
        build(*files, **settings)


@pytest.mark.slow
def test_the_sp500_is_downloaded_once_and_only_with_its_checksum(mirror, tmp_path, monkeypatch):
    table = b"ticker,start_date,end_date\nA,2000-01-03,\n"
    mirror.files[f"/{members.REPOSITORY}/{members.COMMIT}/sp500_ticker_start_end.csv"] = table
    (tmp_path / "bars.csv").write_text(BARS)

    def find(offline=False, **how):
        settings = StockSettings(files=[str(tmp_path / "bars.csv")], members="sp500")
        places = {"download_dir": tmp_path / "got", "archive_url": mirror.url}
        return find_stock_sources(settings, [], ["daily"], 0, offline, **places, **how)["daily"]

    planned = find(dry_run=True)
    assert not mirror.paths
    with pytest.raises(DataError, match="pinned checksum"):
        find()
    monkeypatch.setattr(members, "SHA256", hashlib.sha256(table).hexdigest())
    assert find() == find(offline=True) == planned


def test_the_reference_data_has_the_pinned_table(shared):
    source = find_stock_sources(StockSettings(members="sp500"), [shared], ["daily"], 0, True)["daily"]
    assert sha256(Path(source.members)) == members.SHA256
