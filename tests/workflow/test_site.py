"""The report as a reader uses it, in Chromium, after its folder has been moved."""

import json
import re
import shutil
import threading
from contextlib import chdir
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import netfolio
from netfolio.report.document import Paragraph
from netfolio.report.render import html
from netfolio.report.sweep_page import Swept, sweep_page

pytestmark = pytest.mark.xdist_group("stand-ins")
PAPERS = ["kourtis2012", "kourtis2015", "olivares2018", "kirby2012", "ledoit2024"]
# Each number of some cells, with the title and the Python that selecting it shows.
TRACES = """cells => cells.map(cell => {
    cell.click();
    const [number, title] = [...document.querySelector("#trace h2").childNodes].map(node => node.textContent);
    return [number, title, document.querySelector("#trace pre").textContent];
})"""
# The last cell of each statistic in each table.
ONE_OF_EACH = """cells => {
    const kind = cell => cell.closest("figure").id + cell.dataset.trace.split(" ")[0];
    return [...new Map(cells.map(cell => [kind(cell), cell])).values()];
}"""


@pytest.fixture(scope="module")
def site(quick, tmp_path_factory):
    return shutil.copytree(quick.report, tmp_path_factory.mktemp("moved") / "é 100% #1 'report'")


@pytest.fixture
def visit(browser, site):
    """Opens a page. No script may fail on any."""
    contexts, errors = [], []

    def opened(name, width=1280, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(name if "://" in name else (site / f"{name}.html").as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert not errors


def value_of(code):
    names = {}
    exec(code, names)
    return names["value"]


def is_shown_as(value, text):
    text = text.strip("()").replace("−", "-")
    if "∞" in text:
        return np.isinf(value)
    if "e" in text:
        return value == pytest.approx(float(text), rel=0.005)
    return abs(value - float(text)) <= 0.5001 * 10 ** -len(text.partition(".")[2])


def traces_of(page, within="main"):
    return page.eval_on_selector_all(f"{within} [data-trace]", f"cells => ({TRACES})(({ONE_OF_EACH})(cells))")


@pytest.mark.parametrize(("width", "theme"), [(390, "light"), (390, "dark"), (1280, "light"), (1280, "dark")])
def test_axe_finds_nothing_serious(visit, site, width, theme):
    page = visit("index", width, color_scheme=theme)
    for name in ("index", "leaderboard", "kirby2012"):
        page.goto((site / f"{name}.html").as_uri())
        if name != "index":
            page.locator("[data-trace]:visible").first.click()
        found = Axe().run(page).response["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        assert not [(name, fault["id"], fault["nodes"][0]["html"]) for fault in serious]
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    red = int(re.findall(r"\d+", page.evaluate("getComputedStyle(document.body).backgroundColor"))[0])
    assert (red < 50) == (theme == "dark")


@pytest.mark.parametrize("name", [*PAPERS, "leaderboard", "own", "lasted", "luck", "costs"])
def test_the_python_that_is_shown_gives_the_cell(visit, quick, name):
    """From the data, which is slow, only one cell a page is recomputed."""
    traces = [trace for trace in traces_of(visit(name)) if trace[2]]
    slow = [trace for trace in traces if "netfolio.recompute(" in trace[2]]
    chosen = [trace for trace in traces if trace not in slow] + slow[-1:]
    assert chosen
    with chdir(quick.folder):
        for number, title, code in chosen:
            assert is_shown_as(value_of(code), number), (number, title, code)


def test_recomputing_refuses_other_data_and_unknown_cells(quick, site, tmp_path):
    row = quick.cells.query("paper == 'kourtis2015' and dataset == '10Ind' and metric == 'n_assets'").iloc[0]
    place = row[["table", "panel", "dataset", "metric"]].to_dict()
    with chdir(quick.folder):
        assert netfolio.recompute(site, "kourtis2015", **place) == float(row["replicated"])
        with pytest.raises(netfolio.ConfigError, match="has no cell"):
            netfolio.recompute(site, "kourtis2015", **place | {"table": "99"})
        with pytest.raises(netfolio.ConfigError, match="has no study"):
            netfolio.recompute(site, "doe", **place)
        with pytest.raises(netfolio.DataError, match=r"no manifest\.json"):
            netfolio.recompute(tmp_path, "kourtis2015", **place)
        other = json.loads((site / "manifest.json").read_text()) | {"inputs": []}
        (tmp_path / "manifest.json").write_text(json.dumps(other))
        with pytest.raises(netfolio.DataError, match="which the report was not"):
            netfolio.recompute(tmp_path, "kourtis2015", **place)


def test_a_trace_opens_by_keyboard(visit, quick):
    page = visit("kourtis2015")
    cells = page.locator("#table-kourtis2015-5 tbody tr:not(.panel)").nth(1).locator("td")
    page.locator("#table-kourtis2015-5 .anchor").focus()
    for key in ("Tab", "ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    panel = page.get_by_role("dialog")
    assert cells.nth(1).inner_text().startswith(panel.locator("h2 span").inner_text())
    assert {"Published", "Statistic", "Strategy", "Settings", "Data"} <= set(
        panel.locator("dt").all_inner_texts()
    )
    assert panel.locator("math").count() >= 2
    assert panel.get_by_role("link").get_attribute("href") == "series/kourtis2015-10Ind.csv"
    page.keyboard.press("Escape")
    assert panel.is_hidden() and cells.nth(1).evaluate("cell => cell === document.activeElement")


def test_a_trace_opens_by_touch_and_gives_the_tolerance(visit):
    page = visit("kourtis2012", 390, has_touch=True)
    page.locator("#table-kourtis2012-1 td.match").first.tap()
    panel = page.get_by_role("dialog")
    assert "with a tolerance of 0.005" in panel.inner_text() and panel.bounding_box()["width"] == 390
    panel.get_by_text("Close", exact=True).tap()
    assert panel.is_hidden()


def test_heads_stay_in_view_on_a_phone(visit):
    frame = visit("kourtis2012", 390).locator("#table-kourtis2012-2 .scroll")
    frame.scroll_into_view_if_needed()
    moved = frame.evaluate("frame => (frame.scrollTo(9999, 9999), [frame.scrollLeft, frame.scrollTop])")
    box = frame.bounding_box()
    assert min(moved) > 50
    assert frame.locator("thead").bounding_box()["y"] == pytest.approx(box["y"], abs=1)
    assert frame.locator("tbody tr").last.locator("th").first.bounding_box()["x"] == pytest.approx(
        box["x"], abs=1
    )


@pytest.mark.parametrize("width", [390, 1280])
def test_switching_the_view_moves_nothing(visit, width):
    page = visit("kourtis2012", width)
    table = page.locator("#table-kourtis2012-6")
    table.evaluate("figure => figure.scrollIntoView()")
    before = table.bounding_box()
    for view in ("Replicated", "Published", "Difference", "Both"):
        box = page.get_by_label(view, exact=True).bounding_box()
        page.mouse.click(box["x"] + 5, box["y"] + 5)
        assert page.get_by_label(view, exact=True).is_checked() and table.bounding_box() == before


def test_a_mark_stands_by_the_number_that_it_is_about(visit):
    page = visit("kourtis2015")
    cell = page.locator("#table-kourtis2015-5 td.stand-in").first
    assert "○" in cell.inner_text()
    page.get_by_label("Published", exact=True).check()
    assert re.fullmatch(r"[\d.]+", cell.inner_text().strip())
    ours, printed = visit("kourtis2012").locator("td.misprint").first.inner_text().split()
    assert "!" not in ours and printed.endswith("!")


def test_every_figure_on_a_stand_in_says_so_itself(site):
    figures = list(site.glob("figures/ledoit2024-*.svg"))
    assert len(figures) == 5 and all("Stand-in data is used for CRSP" in path.read_text() for path in figures)


@pytest.mark.parametrize("name", ["lasted", "luck", "costs", "leaderboard"])
def test_the_questions_tables_fit_a_laptop(visit, name):
    spare = visit(name).eval_on_selector_all(
        "table", "tables => tables.map(table => table.parentElement.clientWidth - table.offsetWidth)"
    )
    assert min(spare) >= -1


def test_the_explorer_shows_the_choice_and_sorts(visit, site):
    page, standings = visit("leaderboard"), pd.read_csv(site / "leaderboard.csv")
    explorer = page.locator("#explorer")
    explorer.get_by_label("Period").select_option(index=2)
    explorer.get_by_label("Cost").select_option("10 bp")
    explorer.get_by_role("button", name="Turnover").click()
    expected = standings.query("period == 'since' and cost_bp == 10").sort_values("turnover", ascending=False)
    assert [text.split()[0] for text in explorer.locator("tbody th").all_inner_texts()] == list(
        expected["strategy"]
    )
    shown = explorer.locator("tbody td:nth-child(2)").all_inner_texts()
    assert all(map(is_shown_as, expected["net_sharpe"], shown))
    traces = [trace for trace in traces_of(page, "#explorer") if "read_csv" in trace[2]]
    assert len(traces) == 4 and all(is_shown_as(value_of(code), number) for number, _, code in traces)
    explorer.get_by_role("button", name="Turnover").dispatch_event("click")
    assert explorer.locator("tbody th").first.inner_text() == "market"


def test_a_users_text_stays_text_in_scripts_and_attributes(visit, quick):
    page = visit("own")
    names = [strategy["name"] for strategy in quick.config["own"]["strategies"]]
    for name in (names[0], names[-1]):
        row = page.locator("#explorer tbody tr").filter(has_text=name)
        ((number, title, code),) = row.locator("td").first.evaluate_all(TRACES)
        assert name in title and is_shown_as(value_of(code), number)
    assert any("</script>" in name for name in names) and page.locator("b").count() == 0


def test_without_javascript_a_page_is_whole_and_offers_nothing_dead(visit):
    page = visit("leaderboard", java_script_enabled=False)
    assert page.locator("#table-leaderboard-ranking tbody tr:visible").count() == 7
    assert page.locator("select:visible, button:visible").count() == 0
    assert "Select a number" not in page.locator("main").inner_text()


def test_every_exhibit_has_its_own_anchor_and_files(visit, site):
    page = visit("index")
    for path in site.glob("*.html"):
        page.goto(path.as_uri())
        anchors = page.eval_on_selector_all("[id]", "found => found.map(each => each.id)")
        assert len(anchors) == len(set(anchors)), path.name
        assert page.locator("figure:not([id]), figure:not(:has(a[href]:not(.anchor)))").count() == 0, (
            path.name
        )
        assert f"version {netfolio.__version__}" in page.locator("#cite").inner_text()


def test_on_a_static_host_the_python_reads_from_there(visit, site, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        try:
            number, _, code = traces_of(visit(f"{address}/kourtis2015.html"), "#table-kourtis2015-5")[0]
            assert address in code and is_shown_as(value_of(code), number)
        finally:
            server.shutdown()


def test_a_sweep_is_viewed_by_setting(visit, tmp_path):
    windows = ["60", "120", "</script>"]
    points = [Swept("doe", {"doe.window": window}, usual=window == "120", file="x") for window in windows[:2]]
    points.append(Swept("doe", {"doe.window": windows[2]}, usual=False, skipped="Too long."))
    shared = {
        "paper": "doe",
        "claim": "It wins.",
        "data": "original",
        "low": -0.1,
        "high": 0.5,
        "p_value": 0.2,
    }
    own = {"doe.window": windows[:2], "verdict": ["reversed", "suggestive"], "effect": [-0.05, 0.25]}
    made = sweep_page(
        points,
        pd.DataFrame(shared | own),
        titles={"doe": "Doe"},
        fixed={"doe": []},
        undefined=0,
        rule=Paragraph(""),
    )
    (tmp_path / "sweep.html").write_text(html(made))
    explorer = visit((tmp_path / "sweep.html").as_uri()).locator("#setting-doe")
    assert explorer.locator("td").all_inner_texts() == ["suggestive", "+0.25", "−0.1", "+0.5", "0.200"]
    explorer.locator("select").select_option("60")
    assert explorer.locator("td").all_inner_texts()[:2] == ["reversed", "−0.05"]
    explorer.locator("select").select_option(windows[2])
    assert explorer.get_by_role("status").inner_text() == "Skipped. Too long."
