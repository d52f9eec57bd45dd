"""Where the CIZ layout differs from the legacy one, and that the two still earn the same."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from netfolio.data.stocks.export import crsp_table, write_crsp

NAN = np.nan


def returns(panel):
    return {stock.name: stock.returns for stock in panel.histories()}


@pytest.mark.parametrize(
    ("exchange", "last", "expected", "counted"),
    [
        ("Q", "-0.1,M,GDR,BKPY,", 0.9 * 0.45 - 1, "1 delisting returns assumed"),
        ("N", "-0.1,G,GDR,LP,", 0.9 * 0.7 - 1, "1 delisting returns assumed"),
        ("N", ",M,GDR,UNAV,", -0.3, "1 delisting returns assumed"),
        ("N", "-0.1,G,GDR,LP,-0.5", -0.55, "1 delisting returns applied"),
        ("Q", "-0.3,P,GDR,BKPY,-0.3", -0.3, "2 rows read."),
        ("Q", "-0.1,N,GDR,BKPY,", -0.1, "2 rows read."),
        ("Q", "-0.1,M,MER,UNAV,", -0.1, "1 delisting returns missing and not assumed"),
        ("Q", "-0.1,M,GDR,MVPAC,", -0.1, "1 delisting returns missing and not assumed"),
    ],
)
def test_a_delisting_return_that_was_left_out_is_put_in(build, exchange, last, expected, counted):
    panel = build(f"""
        PERMNO,MthCalDt,PrimaryExch,MthRet,MthDelFlg,DelActionType,DelReasonType,DelRet
        1,2000-01-31,{exchange},0.01,N,,,
        1,2000-02-29,{exchange},{last}
    """)
    assert_allclose(returns(panel)["1"], [0.01, expected])
    assert counted in panel.provenance.notes[0]


def test_the_reason_may_come_from_a_table_beside_the_export(build):
    export = "PERMNO,MthCalDt,MthRet,MthDelFlg\n1,20000131,-0.1,M\n2,20000131,-0.1,G\n3,20000131,-0.1,M"
    alone = build(export)
    assert_allclose(list(returns(alone).values()), [[-0.1]] * 3)
    assert any("no DelActionType" in note for note in alone.provenance.notes)
    exits = "PERMNO,DelActionType,DelReasonType,DelRet\n1,GDR,BKPY,\n1,N/A,N/A,\n2,GDR,LP,-0.5"
    assert_allclose(list(returns(build(export, exits)).values()), [[-0.37], [-0.55], [-0.1]])


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (["-0.6,X,N/A,N/A"], [-0.6]),
        (["-0.6,X,NS,EQTY"], [-0.6]),
        (["-0.6,Q,N/A,N/A"], [-0.6]),
        ([",X,N/A,N/A"], [-0.55]),
        ([",X,NS,EQTY", "-0.6,X,N/A,N/A"], [-0.6]),
        ([",X,NS,EQTY", ",X,NS,EQTY"], []),
        (["0.5,X,NS,EQTY", "0.2,Q,NS,EQTY"], [0.2]),
        (["0.5,R,NS,EQTY"], []),
    ],
)
def test_a_daily_delisting_row_is_known_without_its_flag(build, later, expected):
    rows = [f"1,2000011{day},GDR,BKPY,{row}" for day, row in enumerate(["0.1,Q,NS,EQTY", *later])]
    header = "PERMNO,DlyCalDt,DelActionType,DelReasonType,DlyRet,PrimaryExch,ShareType,SecurityType"
    assert_allclose(returns(build("\n".join([header, *rows]), frequency="daily"))["1"], [0.1, *expected])


@pytest.mark.parametrize(("flag", "entrant"), [("MthRetFlg", 0.4), ("Other", NAN)])
def test_the_part_month_of_listing_has_no_return(build, flag, entrant):
    panel = build(f"""
        PERMNO,MthCalDt,MthRet,{flag}
        1,20000131,0.1,CR
        2,20000229,0.2,NS
        2,20000331,0.3,CR
        3,20000229,0.4,CR
    """)
    assert_allclose(np.concatenate(list(returns(panel).values())), [0.1, NAN, 0.3, entrant])
    assert "part of the month of listing" in panel.provenance.notes[0]


def test_the_returns_of_an_indexs_members_are_not_the_market(build):
    panel = build("PERMNO,MbrStartDt,MbrEndDt,MthCalDt,MthRet\n1,19900101,20100101,20000131,0.1")
    assert "members of an index only" in panel.provenance.stand_in


def test_the_exporter_leaves_out_what_crsp_does(firms):
    (firm,) = (firm for firm in firms if not firm.recorded)
    legacy, monthly, daily = (
        crsp_table(firm, *kind).to_pylist()
        for kind in (("legacy", "monthly"), ("ciz", "monthly"), ("ciz", "daily"))
    )
    assert (legacy[0]["RET"], legacy[-1]["DLSTCD"], legacy[-1]["DLRET"]) == ("C", 574, None)
    assert (monthly[0]["MthRetFlg"], monthly[-1]["MthDelFlg"]) == ("NS", "M")
    assert monthly[0]["MthRet"] is not None
    assert [daily[-1][name] for name in ("DlyRet", "PrimaryExch", "ShareType")] == [None, "X", "N/A"]


@pytest.mark.parametrize(
    ("name", "layout", "frequency", "without"),
    [
        ("a.csv", "ciz", "daily", ("DlyDelFlg", "TradingStatusFlg")),
        ("a.txt", "ciz", "monthly", ()),
        ("a.txt", "legacy", "daily", ()),
        ("a.xlsx", "ciz", "monthly", ()),
        ("a.xlsx", "legacy", "monthly", ()),
        ("a.dta.zip", "ciz", "daily", ()),
        ("a.dta.zip", "legacy", "monthly", ()),
    ],
)
def test_each_delisting_earns_the_same_in_every_form(
    firms, build, rows_of, tmp_path, name, layout, frequency, without
):
    gone = [firm for firm in firms if firm.delisting_code]
    write_crsp(gone, tmp_path / "plain.csv", "legacy", frequency)
    write_crsp(gone, tmp_path / name, layout, frequency, without)
    plain, other = (build(tmp_path / each, frequency=frequency) for each in ("plain.csv", name))
    pd.testing.assert_frame_equal(rows_of(other.histories()), rows_of(plain.histories()), rtol=1e-12)
    assert "1 delisting returns assumed" in other.provenance.notes[0]
    assert not [note for note in other.provenance.notes if "The export has no" in note]
