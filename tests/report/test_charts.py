"""Users' names in charts."""

import io
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from matplotlib.font_manager import fontManager

from netfolio import charts, run_backtest
from netfolio.charts import canvas_of, draw
from netfolio.paper import Figure, Panel, Point
from netfolio.study.pictures import RecordFigures

pytestmark = pytest.mark.filterwarnings("error:Glyph")


def panel(kind, *names):
    return Panel(
        "", kind, [Point(name, x, x + at) for at, name in enumerate(names) for x in (0, 1)], reference=0
    )


def names_in(legend):
    return [text.get_text() for text in legend.get_texts()]


@pytest.mark.parametrize("kind", ["lines", "points"])
def test_a_name_that_starts_with_an_underscore_is_in_the_legend(kind):
    canvas = canvas_of(Figure("1", "", "", [panel(kind, "_mine", "1/N")]), float)
    assert names_in(canvas.legends[0]) == ["_mine", "1/N"]


def test_panels_with_different_lines_each_have_a_legend():
    canvas = canvas_of(Figure("1", "", "", [panel("lines", "_a", "b"), panel("lines", "c", "_d")]), float)
    assert [names_in(axes.get_legend()) for axes in canvas.axes] == [["_a", "b"], ["c", "_d"]]


@pytest.fixture
def named(simulated, monkeypatch):
    """A backtest on a machine with Matplotlib's own fonts alone. None has Chinese, and only STIX has ⓐ."""
    own = [font for font in fontManager.ttflist if font.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(fontManager, "ttflist", own)
    charts._font_with.cache_clear()
    returns = simulated(30).set_axis(["贵州", "Юля", "ⓐ", "茅" * 20], axis=1)
    yield run_backtest(returns, "equal-weight", window=12)
    charts._font_with.cache_clear()


def test_a_character_comes_from_another_font_or_is_spelt_out(named):
    canvas = named.plot_weights()
    canvas.savefig(io.BytesIO(), format="png")
    labels = canvas.axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == ["[U+8D35][U+5DDE]", "Юля", "ⓐ", "[U+8305]" * 6 + "…"]
    assert labels[2].get_fontfamily() == ["sans-serif", "STIXGeneral"]


def test_svg_keeps_as_text_what_pdf_must_spell_out(named):
    figures = RecordFigures("", {"日\x01": named.records["equal-weight"]})
    files = draw(figures.weights(), figures.evaluate, ["pdf", "svg"])
    assert {"贵州", "日[U+0001]"} <= set(ElementTree.fromstring(files["svg"]).itertext())
    assert b"LastResort" not in files["pdf"]
