"""CRSP's rules, on rows small enough to work by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from netfolio.errors import DataError

NAN = np.nan
FLAGS = "ShareType,SecurityType,SecuritySubType,USIncFlg,IssuerType,PrimaryExch,ConditionalType"


def only(panel):
    (stock,) = panel.histories()
    return stock


@pytest.mark.parametrize(
    ("exchange", "last", "expected"),
    [
        (1, "-0.5,574,-0.6", -0.8),
        (1, ",233,0.04", 0.04),
        (1, "0.1,233,S", 0.1),
        (1, "0.1,100,A", 0.1),
        (1, ",574,-1", -1),
        (1, ",500,", -0.3),
        (1, "-0.5,584,-55", -0.65),
        (3, "B,552,S", -0.55),
        (1, "0.1,501,", 0.1),
    ],
)
def test_legacy_delisting_returns_survive_blank_codes(build, exchange, last, expected):
    panel = build(f"""
        PERMNO,date,SHRCD,EXCHCD,RET,DLSTCD,DLRET
        1,20000131,11,{exchange},0.01,,
        1,20000229,,,{last}
    """)
    assert_allclose(only(panel).returns, [0.01, expected])


def test_the_assumed_loss_is_a_setting_and_is_counted(build):
    panel = build("PERMNO,date,RET,DLSTCD,DLRET\n1,20000131,,520,", missing_delisting_return=-1.0)
    assert only(panel).returns == [-1]
    assert "1 delisting returns assumed" in panel.provenance.notes[0]


def test_ciz_delisting_is_not_applied_twice(build):
    panel = build(f"""
        PERMNO,MthCalDt,MthRet,MthDelFlg,DLRET,{FLAGS}
        1,2000-01-31,0.01,N,,NS,EQTY,COM,Y,CORP,N,RW
        1,2000-02-29,-0.3,P,-0.3,N/A,N/A,UNK,Y,CORP,X,NT
    """)
    assert_allclose(only(panel).returns, [0.01, -0.3])


def test_ciz_daily_keeps_the_final_row_with_a_price_of_zero(build):
    text = "permno,dlycaldt,dlyret,dlyprc,dlydelflg,primaryexch\n1,20000103,0.1,5,N,Q\n1,20000104,-1,0,Y,X"
    stock = only(build(text, frequency="daily"))
    assert (stock.returns.tolist(), stock.priced.tolist()) == ([0.1, -1], [True, False])


def test_codes_are_missing_and_counted(build):
    panel = build("PERMNO,date,RET\n1,20000131,0.01\n1,20000229,B\n1,20000331,C\n1,20000428,-99")
    assert_allclose(only(panel).returns, [0.01, NAN, NAN, NAN])
    assert "3 returns missing or coded as missing" in panel.provenance.notes[0]


def test_signed_prices_give_sizes(build):
    panel = build("""
        PERMNO,date,RET,PRC,SHROUT
        1,20000131,0,-20,100
        1,20000229,0,10,100
        1,20000331,0,0,100
        1,20000428,0,10,0
    """)
    assert_allclose(only(panel).size, [2000, 1000, NAN, NAN])


def test_quotes_are_not_bars(build):
    text = "PERMNO,date,RET,PRC,OPENPRC,ASKHI,BIDLO\n1,20000103,0,10,10,20,10\n1,20000104,0,-10,10,11,9"
    assert_allclose(only(build(text, frequency="daily")).variance, [0.5 * np.log(2) ** 2, NAN])


LEGACY_KINDS = """
    PERMNO,date,RET,SHRCD,EXCHCD,HEXCD
    1,20000131,0.01,11,1,4
    1,20000229,0.02,11,4,4
    2,20000131,0.03,73,1,1
    3,20000131,0.04,18,3,3
    4,20000131,0.05,11,31,1
    5,20000131,0.06,12,2,2
"""
CIZ_KINDS = f"""
    PERMNO,MthCalDt,MthRet,{FLAGS}
    1,20000131,0.01,NS,EQTY,COM,Y,CORP,N,RW
    1,20000229,0.02,NS,EQTY,COM,Y,CORP,R,RW
    2,20000131,0.03,NS,FUND,ETF,Y,ACOR,N,RW
    3,20000131,0.04,NS,EQTY,COM,Y,REIT,Q,RW
    4,20000131,0.05,NS,EQTY,COM,Y,CORP,N,NW
    5,20000131,0.06,NS,EQTY,COM,N,CORP,A,RW
"""


@pytest.mark.parametrize("text", [LEGACY_KINDS, CIZ_KINDS], ids=["legacy", "ciz"])
def test_filters_use_the_codes_of_each_date(build, rows_of, text):
    panel = build(text)
    assert only(panel).returns.tolist() == [0.01]
    assert (
        "3 rows dropped for their share code; 2 rows dropped for their exchange" in panel.provenance.notes[0]
    )
    wider = build(text, share_codes=[11, 12, 18], exchanges=[1, 2, 3, 31])
    assert rows_of(wider.histories())["returns"].tolist() == [0.01, 0.04, 0.05, 0.06]


def test_a_repeat_is_dropped_and_not_compounded(build):
    panel = build("PERMNO,date,RET,DIVAMT\n1,20000131,0.1,1\n1,20000229,0.2,\n1,20000131,0.1,2")
    assert only(panel).returns.tolist() == [0.1, 0.2]
    assert "1 repeated rows dropped" in panel.provenance.notes[0]


def test_monthly_rows_join_on_the_month(build):
    stock = only(build("PERMNO,date,RET,DLRET\n1,20000331,0,\n1,20000428,-0.5,\n1,20000430,,-0.6"))
    assert (str(stock.dates[-1]), stock.returns[-1]) == ("2000-04-30", pytest.approx(-0.8))


def test_absent_columns_are_noted_and_real_exports_are_not_stand_ins(build):
    provenance = build("PERMNO,date,RET\n1,20000131,0.1").provenance
    assert "The export has no DLRET, so returns omit delisting losses." in provenance.notes
    assert provenance.stand_in == ""
    assert [(source.name, len(source.sha256)) for source in provenance.sources] == [("table0.csv", 64)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,20000131,0.1,11\n1,20000131,0.2,11", "PERMNO 1 has two returns for 2000-01-31, 0.1 and 0.2"),
        ("1,20000131,-2.5,11\n1,20000229,-7.1,11", "percent"),
        ("1,20000131,1%,11", "column RET holds '1%'"),
        ("1,20000131,0.1,11\n1,,0.1,11", "row 2 of the data lacks"),
        ("1,20000131,0.1,11\n1,20000231,0.1,11", "'20000231' is impossible"),
        ("1,01/02/2000,0.1,11\n1,01/03/2000,0.1,11", "day or the month first"),
        ("1,20000131,0.1,11\n1,20000229", "Expected 4 columns"),
        ("1,20000131,0.1,73", "No stock is left.*1 rows dropped for their share code"),
        ("", "no rows"),
    ],
)
def test_bad_exports_are_refused_and_leave_nothing(build, tmp_path, rows, message):
    with pytest.raises(DataError, match=message) as caught:
        build(f"PERMNO,date,RET,SHRCD\n{rows}")
    assert "table0.csv" in str(caught.value)
    assert not list(tmp_path.glob("panels/*"))


def test_an_empty_export_is_not_passed_over_for_the_simulator(build):
    with pytest.raises(DataError, match="no rows"):
        build("PERMNO,date,RET", frequency="daily")
