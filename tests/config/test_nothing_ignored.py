"""A key is honoured or refused, never ignored."""

import shutil

import pytest

from netfolio.config.repeats import refuse_repeats
from netfolio.errors import ConfigError, DataError
from netfolio.pipeline.hooks import check_targets, require_fetched
from netfolio.pipeline.planning import make_plan

SMALL = {"datasets": ["10Ind"], "strategies": ["MIN"]}
ONE_PAPER = {"papers": ["kourtis2015"], "kourtis2015": SMALL}


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda config: make_plan(
        {"name": "x", "data_dirs": [], "experiments": "none", "pdf": False} | config
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("own:\n  window: 60\nname: x\nown:\n  step: 2\n", "own is given twice, in lines 1 and 4"),
        ("own:\n  window: 60\n  'window': 12\n", "own.window is given twice"),
        ("own:\n  datasets:\n  - {path: a, path: b}\n", "own.datasets.path is given twice"),
        ('{\n\t"seed": 1,\n\t"seed": 2}', "seed is given twice"),
    ],
)
def test_a_key_given_twice_is_refused(tmp_path, text, words):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(ConfigError, match=f"c.yaml: {words}"):
        refuse_repeats([tmp_path / "c.yaml"], [])


@pytest.mark.parametrize(
    "words",
    [
        "--configfile a --configfile=b",
        "--config a=1 -C b=2",
        "--config seed=1 seed=2",
        "--config own={step:\xa01,step:\xa02}",
    ],
)
def test_a_flag_given_twice_is_refused(words):
    with pytest.raises(ConfigError, match="given twice"):
        refuse_repeats([], [word.replace("\xa0", " ") for word in words.split(" ")])


def test_layers_and_merges_may_override(tmp_path):
    (tmp_path / "c.yaml").write_text("a: &x {window: 60}\nb: {<<: *x, window: 12}\n")
    assert (
        refuse_repeats([tmp_path / "c.yaml"] * 2, ["--configfile", "a", "b", "--config", "a=1", "-n"]) is None
    )


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ({"kourtis2015": {"cost_bp": 0.005}}, "Did you mean 50"),
        ({"own": {"costs_bp": [0, 0.0025]}}, "Did you mean 25"),
        ({"sweep": {"kourtis2015.cost_bp": [0.001, 50]}}, "Did you mean 10"),
        ({"kourtis2015": {"cost_bp": True}}, "not true or false"),
        ({"own": {"costs_bp": [False, 10]}}, "not true or false"),
        ({"sweep": {"kirby2012.risk_aversion": [1, 2]}}, "kirby2012, which does not run"),
        ({"sweep": {"own.window": [12, 24]}}, "own.datasets is empty"),
        (
            {"papers": [], "questions": {"ask": ["luck"]}, "sweep": {"seed": [1, 2]}},
            "no study to sweep",
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(plan, config, words):
    with pytest.raises(ConfigError, match=words):
        plan(ONE_PAPER | config)


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (
            {"kirby2012": {"risk_aversion": 5}},
            "kirby2012.risk_aversion has no effect: kirby2012 is not among",
        ),
        ({"own": {"window": 24, "step": 2}}, "own.window and own.step have no effect"),
        ({"questions": {"draws": 99}}, "questions.draws has no effect"),
        (
            {"questions": {"ask": ["luck"], "window": 60, "draws": 99}},
            "warning: questions.window has no effect",
        ),
        (
            {"kourtis2015": SMALL | {"stock_count": 20, "window": 60}},
            "warning: kourtis2015.stock_count has no",
        ),
        ({"stocks": {"share_codes": [10]}}, "stocks.share_codes has no effect"),
        ({"sweep": {"kourtis2015.stock_count": [20, 30]}}, "sweep: kourtis2015.stock_count has no effect"),
        ({"kourtis2015": SMALL | {"cost_bp": 0.5}}, "If 0.5% was meant, write 50"),
    ],
)
def test_a_key_without_effect_is_named(plan, config, words):
    (warning,) = (line for line in plan(ONE_PAPER | config).notices if line.startswith("warning"))
    assert words in warning


def test_the_question_of_costs_can_run_to_the_newest_month(computed):
    asked = {
        "ask": ["costs"],
        "datasets": ["10Ind"],
        "strategies": ["min-variance"],
        "end": "newest",
        "draws": 19,
    }
    returns = computed(questions=asked).returns("costs", "10Ind", "min-variance")
    assert f"{returns.index[-1]:%Y-%m}" == "2017-03"  # where the stand-in ends


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("kirby2012", "Add kirby2012 to papers"),
        ("reports/x/tables/kirby2012-1.tex", "Add kirby2012 to papers"),
        ("luck", "Add luck to questions.ask"),
        ("reports/x/report.pdf", "pdf: true"),
        ("reports/default/index.html", "This run is called x"),
        ("reports/x/tables/kourtis2015-99.tex", "Did you mean reports/x/tables/kourtis2015-"),
    ],
)
def test_a_target_that_is_left_out_is_explained(plan, target, words):
    planned = plan(ONE_PAPER)
    check_targets(planned, ["all", "./reports/x/index.html"], ["all"])
    with pytest.raises(ConfigError, match=words):
        check_targets(planned, [target], ["all"])


def test_fetching_nothing_is_an_error(plan, shared):
    with pytest.raises(DataError, match=r"10_Industry_Portfolios could not be had. The run is offline"):
        require_fetched(plan(ONE_PAPER))
    require_fetched(plan(ONE_PAPER | {"data_dirs": [str(shared / "french")]}))


def test_the_same_data_in_another_place_is_not_computed_again(plan, shared, tmp_path):
    for name in ("201507/10_Industry_Portfolios.CSV", "201509/F-F_Research_Data_Factors.CSV"):
        for folder in ("data", "elsewhere/deep"):
            (tmp_path / folder).mkdir(parents=True, exist_ok=True)
            shutil.copy(shared / "french" / name, tmp_path / folder)

    def cached(folder):
        return {name for name, job in plan(ONE_PAPER | {"data_dirs": [folder]}).jobs.items() if job.cached}

    before = cached("data")
    assert before == cached(str(tmp_path / "data")) == cached("./elsewhere/")
    file = tmp_path / "data/10_Industry_Portfolios.CSV"
    file.write_bytes(file.read_bytes().replace(b"199001,", b"199001, "))
    assert all(name.startswith("the-small-solver") for name in before & cached("data"))
