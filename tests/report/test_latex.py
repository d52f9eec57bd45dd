"""Tables as source for a thesis."""

from netfolio.report.document import CellView, Line, TableView
from netfolio.report.render import table_tex

ENTRIES = [
    CellView("−0.125", "**", "−0.13", "*", verdict="match"),
    CellView("12", published="11", verdict="close"),
    CellView("n/a"),
]
TABLE = TableView(
    "Table 1. A",
    "Of 5% & more.",
    ["Name"],
    ["x", "y", "z"],
    [Line(["a_b"], ENTRIES)],
    stem="p-1",
    cited="A, after P",
)


def cells(source):
    (row,) = (line for line in source.splitlines() if r"a\_b" in line)
    return [cell.strip() for cell in row.removesuffix(r"\\").split("&")]


def test_a_table_has_a_caption_a_label_and_numbers_aligned_on_the_point():
    source = table_tex(TABLE)
    assert r"\label{tab:p-1}" in source and r"Of 5\% \& more." in source and r"\caption[A, after P]" in source
    assert cells(source)[1:5] == [r"-0.125^{**\checkmark}", "-0.13^{*}", r"12\rlap{$^{\approx}$}", "11"]
    assert source.count("D{.}{.}") == 4


def test_the_plain_form_has_neither_published_numbers_nor_verdicts():
    source = table_tex(TABLE.plain())
    assert cells(source) == [r"a\_b", "-0.125^{**}", "12", "n/a"]
    assert r"\label{tab:p-1-plain}" in source and "paper" not in source
