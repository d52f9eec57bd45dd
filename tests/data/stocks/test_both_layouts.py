"""One market in both of CRSP's layouts, and the rules that differ from paper to paper."""

from dataclasses import replace
from itertools import cycle, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.config.model import parse_config
from netfolio.data.stocks.ciz import SHARE_CODES
from netfolio.data.stocks.draws import StockDraw
from netfolio.data.stocks.export import EXITS, write_crsp
from netfolio.data.stocks.history import take
from netfolio.data.stocks.settings import CrspRules
from netfolio.data.stocks.simulator import simulate
from netfolio.papers import load_paper
from netfolio.pipeline.planning import make_plan

NAN = np.nan
POOR = (500, 520, 552, 574, 584)
EVERY_SECURITY, NO_IMPUTATION = CrspRules(share_codes=()), CrspRules(imputes=False)
FLAGS = "ShareType,SecurityType,SecuritySubType,USIncFlg,IssuerType"


@pytest.fixture(scope="module")
def market():
    """Each code of delisting, with a return and without, in mid-month and not, on and off Nasdaq."""
    kinds = list(product(filter(None, EXITS), (True, False), (True, False), (1, 3)))
    alive = [firm for firm in simulate(130, "2000-01", "2000-06", 2) if len(firm.rows["date"]) == 126]
    firms = []
    for firm, (code, recorded, mid_month, exchange), last in zip(alive, kinds, cycle(range(50, 100, 7))):
        rows = {name: values.copy() for name, values in take(firm.rows, slice(last)).items()}
        for name in ("open", "high", "low", "close", "shares"):
            rows[name][-1] = NAN
        rows["return"][-1] = -0.4
        ending = {"delisting_code": code, "recorded": recorded, "mid_month": mid_month}
        firms.append(replace(firm, rows=rows, exchange=exchange, **ending))
    rest = zip(alive[len(kinds) :], SHARE_CODES, strict=False)
    firms += [replace(firm, share_code=code) for firm, code in rest]
    assert len(firms) == len(kinds) + len(SHARE_CODES)
    return firms


def growth_by_hand(firm, imputes):
    """From the start of the second month to the end of the firm."""
    days = firm.rows["return"][firm.rows["date"] >= np.datetime64("2000-02-01")]
    if not firm.delisting_code or firm.recorded:
        return np.prod(1 + days)
    if imputes and firm.delisting_code in POOR:
        return np.prod(1 + days[:-1]) * {1: 0.7, 3: 0.45}[firm.exchange]
    return np.prod(1 + days[:-1])


@pytest.mark.parametrize("frequency", ["monthly", "daily"])
@pytest.mark.parametrize("rules", [CrspRules(), EVERY_SECURITY, NO_IMPUTATION], ids=["usual", "all", "kirby"])
def test_every_kind_of_delisting_gives_the_same_panel(market, build, rows_of, tmp_path, frequency, rules):
    for layout in ("legacy", "ciz"):
        write_crsp(market, tmp_path / f"{layout}.csv", layout, frequency)
    legacy, ciz = (
        build(tmp_path / name, frequency=frequency, rules=rules) for name in ("legacy.csv", "ciz.csv")
    )
    pd.testing.assert_frame_equal(rows_of(ciz.histories()), rows_of(legacy.histories()), check_exact=True)
    assert (ciz.industries, ciz.mergers) == (legacy.industries, legacy.mergers)
    assert set(ciz.mergers) == {str(firm.permno) for firm in market if firm.delisting_code == 231}

    kept = [firm for firm in market if firm.share_code in (rules.share_codes or SHARE_CODES)]
    growth = [
        np.nanprod(1 + stock.returns[stock.dates > np.datetime64("2000-01-31")])
        for stock in legacy.histories()
    ]
    assert_allclose(growth, [growth_by_hand(firm, rules.imputes) for firm in kept], rtol=1e-12)


@pytest.mark.parametrize(
    ("columns", "last", "expected"),
    [
        ("DLSTDT,DLPDT", "20000229,574,20000215,20000215", -0.595),
        ("DLSTDT,DLPDT", "20000229,574,20000215,20000216", -0.1),
        ("DLSTDT,DLPDT", "20000229,231,20000215,20000215", -0.1),
        ("DLSTDT,DLPDT", "20000229,574,20000215,0", -0.1),
        ("ALTPRCDT,DLPDT", "20000229,574,20000215,20000215", -0.595),
        ("DLPRC,DLPDT", "20000229,574,0,20000215", -0.595),
        ("DLPRC,DLPDT", "20000229,574,-0.5,20000216", -0.1),
        ("DLPRC,DLPDT", "20000229,574,,20000601", -0.1),
        ("Other,DLPDT", "20000222,574,,20000222", -0.595),
        ("Other,DLPDT", "20000229,574,,20000229", -0.1),
    ],
)
def test_a_dlret_that_ends_at_the_last_trade_is_not_final(build, columns, last, expected):
    panel = build(f"PERMNO,EXCHCD,RET,DLRET,date,DLSTCD,{columns}\n1,3,0.01,,20000131,,,\n1,,,-0.1,{last}")
    (stock,) = panel.histories()
    assert_allclose(stock.returns, [0.01, expected])
    assert any("beside DLPDT" in note for note in panel.provenance.notes) == columns.startswith("Other")


def test_the_files_order_of_day_and_month_holds_for_the_payment_date(build):
    rows = "1,0,,,31/01/2000,,\n1,,574,-0.1,29/02/2000,03/02/2000,02/03/2000"
    (stock,) = build(f"PERMNO,RET,DLSTCD,DLRET,date,DLSTDT,DLPDT\n{rows}").histories()
    assert_allclose(stock.returns, [0, -0.1])


def test_part_months_have_no_return_in_either_layout(build, rows_of):
    ciz = build("""
        PERMNO,MthCalDt,MthRet,MthRetFlg,MthDelFlg,MthPrc,MthPrcDt
        1,20000131,0.1,CR,N,5,20000131
        1,20000229,0.2,IP,N,6,20000222
        1,20000331,0.3,GP,N,7,20000331
        1,20000428,-0.4,GP,P,4,20000410
    """)
    legacy = build("""
        PERMNO,date,RET,PRC,DLSTCD,DLRET
        1,20000131,0.1,5,,
        1,20000229,B,,,
        1,20000331,C,7,,
        1,20000428,,,574,-0.4
    """)
    rows = rows_of(ciz.histories())
    pd.testing.assert_frame_equal(rows, rows_of(legacy.histories()))
    assert_allclose(rows["returns"], [0.1, NAN, NAN, -0.4])
    assert rows["priced"].tolist() == [True, False, True, False]
    assert "2 returns dropped for a gap in the month" in ciz.provenance.notes[0]


KINDS = {
    10: "NS,EQTY,COM,Y,ACOR",
    11: "NS,EQTY,COM,Y,CORP",
    14: "NS,FUND,CEF,Y,ACOR",
    15: "NS,FUND,CEF,N,ACOR",
    18: "NS,EQTY,COM,Y,REIT",
    21: "CE,EQTY,COM,Y,CORP",
    30: "AD,EQTY,COM,N,ACOR",
    31: "AD,EQTY,COM,N,CORP",
    41: "SB,EQTY,COM,Y,CORP",
    48: "SB,EQTY,COM,Y,REIT",
    71: "UG,EQTY,COM,Y,CORP",
    74: "UG,FUND,ETV,Y,ACOR",
    75: "UG,FUND,ETV,N,ACOR",
}
EVERY_KIND = f"PERMNO,MthCalDt,MthRet,{FLAGS}\n" + "\n".join(f"{k},20000131,0,{v}" for k, v in KINDS.items())


@pytest.mark.parametrize("code", KINDS)
def test_ciz_flags_give_the_legacy_share_code(build, code):
    assert list(build(EVERY_KIND, share_codes=[code]).industries) == [str(code)]


def test_the_configs_share_codes_overrule_a_papers_and_none_keeps_all(build):
    everything = list(map(str, KINDS))
    assert list(build(EVERY_KIND).industries) == ["10", "11"]
    assert list(build(EVERY_KIND, share_codes=[]).industries) == everything
    assert list(build(EVERY_KIND, rules=EVERY_SECURITY).industries) == everything
    assert list(build(EVERY_KIND, rules=EVERY_SECURITY, share_codes=[10, 11]).industries) == ["10", "11"]
    assert parse_config({"stocks": {"share_codes": 11}}).stocks.share_codes == (11,)


def test_a_stated_loss_is_imputed_for_every_paper(build):
    rows = "PERMNO,date,EXCHCD,RET,DLSTCD,DLRET\n1,20000131,1,0,574,\n2,20000131,3,0,574,"
    for stated, expected in (({}, [0, 0]), ({"missing_delisting_return": -1.0}, [-1, -0.55])):
        panel = build(rows, rules=NO_IMPUTATION, **stated)
        assert_allclose([stock.returns[0] for stock in panel.histories()], expected)


@pytest.mark.parametrize(
    ("paper", "share_codes", "imputes"),
    [
        ("kourtis2012", (10, 11), True),
        ("kourtis2015", (10, 11), True),
        ("olivares2018", (), True),
        ("kirby2012", (10, 11), False),
        ("ledoit2024", (), True),
    ],
)
def test_each_paper_has_its_own_rules(paper, share_codes, imputes):
    module = load_paper(paper)
    sources = [sample.source for sample in module.declare(module.Settings(), 0).samples]
    rules = {source.panel.rules for source in sources if isinstance(source, StockDraw)}
    assert rules == {CrspRules(share_codes, imputes)}


@pytest.mark.parametrize(("stated", "panels"), [({}, 2), ({"share_codes": [10, 11]}, 1)])
def test_papers_share_a_panel_only_if_their_rules_agree(market, tmp_path, monkeypatch, stated, panels):
    monkeypatch.chdir(tmp_path)
    write_crsp(market, tmp_path / "data/msf.csv", "ciz", "monthly")
    papers = {"kourtis2015": {"datasets": ["50SP"]}, "olivares2018": {"datasets": ["CRSP"]}}
    config = {
        "papers": list(papers),
        **papers,
        "data_dirs": ["data"],
        "stocks": stated,
        "experiments": "none",
    }
    assert sum(job.stage == "panel" for job in make_plan(config).jobs.values()) == panels
