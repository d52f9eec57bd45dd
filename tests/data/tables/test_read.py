import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netfolio.data.formats.csv_export import csv_text
from netfolio.data.french.reader import read_french
from netfolio.data.tables.asset_values import read_asset_values
from netfolio.data.tables.options import ReadOptions
from netfolio.data.tables.read import read_table
from netfolio.errors import DataError

NAMES = ["S&P_500 <b>", "=1+1", "Société", "Bonds, long"]
SPELLINGS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d/%m/%Y",
    "%d-%b-%Y",
    "%b %d, %Y",
    "%Y-%m-%d 00:00:00",
]
CLEAN = (
    "date,A,B\n2020-01-31,0.01,-0.02\n2020-02-29,-0.03,0.04\n2020-03-31,0.02,0.01\n2020-04-30,0.01,-0.01\n"
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def table(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options))

    return table


def assert_same(found, expected):
    assert list(found) == list(expected) and list(found.index) == list(expected.index)
    np.testing.assert_allclose(found, expected, atol=1e-9)


@settings(max_examples=250)
@given(
    seed=st.integers(0, 1000),
    frequency=st.sampled_from([("ME", 12), ("W-FRI", 52), ("B", 252)]),
    units=st.sampled_from(["decimal", "percent", "signed", "prices"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    spelling=st.sampled_from(SPELLINGS),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    flags=st.tuples(*[st.booleans()] * 6),
)
@pytest.mark.slow
def test_a_table_in_any_dialect_reads_back(
    read, seed, frequency, units, marks, encoding, spelling, ending, flags
):
    long, backwards, title, blank, footer, late = flags
    dates = pd.date_range("2019-01-15", periods=61, freq=frequency[0])
    returns = pd.DataFrame(
        np.random.default_rng(seed).normal(0, 0.17 / frequency[1] ** 0.5, (61, 4)), dates, NAMES
    ).round(6)
    returns.iloc[: 9 * late, 2] = np.nan
    shown = {"decimal": returns, "prices": 100 * (1 + returns).cumprod()}.get(units, 100 * returns)
    expected = shown.pct_change()[1:] if units == "prices" else returns

    def text(value):
        return "" if np.isnan(value) else f"{value:.10f}".replace(".", marks[1]) + "%" * (units == "signed")

    rows = [[f"{date:{spelling}}", *map(text, values)] for date, values in shown.iterrows()]
    header = ["Date", "Asset", "Price" if units == "prices" else "Return"] if long else ["Date", *NAMES]
    rows = rows[::-1] if backwards else rows
    if long:
        rows = [[row[0], name, row[at]] for at, name in enumerate(NAMES, 1) for row in rows if row[at]]
    rows[5:5] = [[]] * blank
    stream = io.StringIO()
    lines = [["My funds"], []] * title + [header, *rows] + [[], ["Source: my broker"]] * footer
    csv.writer(stream, delimiter=marks[0], lineterminator=ending).writerows(lines)
    table = read(stream.getvalue().encode(encoding))
    assert_same(table.returns, expected)
    assert table.periods_per_year == frequency[1]


@settings(max_examples=400)
@given(
    noise=st.binary(max_size=60),
    start=st.sampled_from([b"", b"PK\x03\x04", b"PAR1", b"\x1f\x8b", b"\xff\xfe", CLEAN.encode()]),
    at=st.integers(0, 110),
)
def test_arbitrary_bytes_give_returns_or_an_error_that_names_the_file(read, noise, start, at):
    try:
        table = read(start[: max(at, 4)] + noise + start[max(at, 4) :])
    except DataError as error:
        assert "table.csv" in str(error)
    else:
        assert table.returns.index.is_monotonic_increasing and not (table.returns < -1).any().any()


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "csv.gz", "zip"])
def test_workbooks_parquet_and_archives(tmp_path, simulated, kind):
    returns, path = (
        simulated().set_axis(["S&P_500 <b>", "B", "Société", "D"], axis=1),
        tmp_path / f"table.{kind}",
    )
    {"xlsx": lambda path: returns.to_excel(path, startrow=2, startcol=1), "parquet": returns.to_parquet}.get(
        kind, returns.to_csv
    )(path)
    assert_same(read_table(path).returns, returns)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2020-03-31", "2020-02-29", "row 4.*duplicate date: 2020-02-29 is also in row 3"),
        ("2020-03-31,0.02,0.01\n", "", r"2020-02-29.*2020-04-30"),
        ("0.04", "oops", r"row 3, column 'B'.*oops|oops.*row 3, column 'B'"),
        ("A,B", "A,A", "'A'"),
        (CLEAN[31:], "", "short"),
        (CLEAN, "", "empty"),
    ],
)
def test_faults_are_named_with_their_place(read, old, new, message):
    with pytest.raises(DataError, match=message):
        read(CLEAN.replace(old, new))


def test_oddities_are_warned_of(read, simulated):
    returns = simulated().assign(B=0.001, D=lambda frame: frame["A"])
    returns.iloc[5, 2] = np.nan
    warnings = " ".join(read(returns.to_csv()).warnings)
    assert (
        "'B' is constant" in warnings and "'D'" in warnings and "row 7 (2000-06-30), column 'C'" in warnings
    )


def test_what_is_ambiguous_names_the_option_that_settles_it(read, simulated):
    text = "date,A\n" + "".join(f"01/{k:02}/2020,{0.01 * (-1) ** k}\n" for k in range(6, 11))
    with pytest.raises(DataError, match="--date-order"):
        read(text)
    assert [read(text, date_order=order).periods_per_year for order in ("dmy", "mdy")] == [12, 252]
    text = (10 * simulated()).clip(-0.9).to_csv()
    with pytest.raises(DataError, match="--units"):
        read(text)
    np.testing.assert_allclose(read(text, units="decimal").returns, 100 * read(text, units="percent").returns)


def test_bombs_are_refused(read, zipped):
    for content in (zipped("0" * 50_000_000), gzip.compress(b"0" * 50_000_000)):
        with pytest.raises(DataError, match="unpacks to more than"):
            read(content)


def test_exported_names_are_no_formulas_and_read_back(read, simulated):
    returns = simulated().set_axis(NAMES, axis=1)
    assert ",'=1+1," in csv_text(returns)
    assert_same(read(csv_text(returns)).returns, returns)


def test_files_as_people_saved_them_hold_the_returns_of_the_originals(shared):
    paths = [path for path in (shared / "as-saved").iterdir() if "__" in path.name]
    assert len(paths) == 6
    for path in paths:
        original = read_french(next((shared / "french/202412").glob(f"{path.stem.partition('__')[2]}[._]C*")))
        for returns in (read_table(path).returns, read_french(path)):
            returns = returns.set_axis(returns.index + pd.offsets.MonthEnd(0)).loc[:"2024"]
            # Vintages differ by revisions, which are far smaller than a slip of unit, row or column.
            assert (
                np.nanmedian(np.abs(returns.to_numpy() - original.loc[returns.index].to_numpy())) < 0.001
            ), path.name


@pytest.mark.parametrize("text", ["asset,cost_bp\nB,30\nA,5\n", "A;B\n0,05%;0,3%\n"])
def test_costs_come_in_decimals(tmp_path, text):
    (tmp_path / "costs.csv").write_text(text)
    assert read_asset_values(tmp_path / "costs.csv", "costs").to_dict() == pytest.approx(
        {"A": 0.0005, "B": 0.003}
    )
