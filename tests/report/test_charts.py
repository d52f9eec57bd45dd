"""Users' names in charts."""

import pytest

from netfolio.charts import canvas_of
from netfolio.paper import Figure, Panel, Point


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
