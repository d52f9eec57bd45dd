import re
from itertools import pairwise

import pytest
import yaml

from netfolio.config.documents import documents
from netfolio.config.model import parse_config
from netfolio.errors import ConfigError


def test_the_shipped_config_and_schema_are_those_of_the_code(root):
    for path, text in documents(root).items():
        assert (root / path).read_text() == text, "run `make config`"
    assert (
        parse_config(yaml.safe_load((root / "config/config.yaml").read_text())).model_dump()
        == parse_config({}).model_dump()
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "sead: there is no such key. Did you mean seed"),
        ("cost_bp: 1", "Did you mean own.cost_bp or leaderboard.cost_bp or kourtis2012.cost_bp or"),
        ("kourtis2015: {windw: 60}", "kourtis2015.windw: .*Did you mean window"),
        ("kourtis2015: {cost_bp: -1}", "kourtis2015.cost_bp: -1 should be greater"),
        ("kourtis2015: {cost_bp: .nan}", "kourtis2015.cost_bp"),
        ("kourtis2015: {start: 2015-01}", r"start \(2015-01\) is after end"),
        ("kourtis2015: {end: 2012}", "should be a month as YYYY-MM"),
        ("kourtis2015: {frequency: daily}", "no daily version of 8Int or 50SP"),
        ("kirby2012: {datasets: [10Ind, 10Ind]}", "listed twice"),
        ("papers: [kourtis2016]", "Did you mean kourtis2015"),
        ("name: ../elsewhere", "name: '../elsewhere' should be letters"),
        ("vintage: old", "closest, newest or YYYYMM"),
        ("stocks: {source: yahoo}", "stocks.source"),
        ("own: {datasets: [{path: a.csv, unit: percent}]}", "own.datasets.1.unit: .*Did you mean units"),
        ("format_version: 2", "format_version"),
    ],
)
def test_unknown_keys_and_impossible_values_are_refused_by_name(text, message):
    with pytest.raises(ConfigError, match=message):
        parse_config(yaml.safe_load(text))


def test_values_from_the_command_line_and_from_yaml_are_understood():
    raw = yaml.safe_load(
        "{name: 2024, vintage: 202412, papers: kirby2012, own: , ledoit2024: {first_day: 2001-02-05}}"
    )
    config = parse_config(raw | {"kourtis2015": {"window": "60", "total_market": "false"}})
    assert (config.name, config.vintage, config.papers) == ("2024", "202412", ("kirby2012",))
    assert config.kourtis2015.changes() == {"window": 60}
    assert config.ledoit2024.first_day == "2001-02-05"


def test_every_setting_says_what_it_is(root):
    text = (root / "config/config.yaml").read_text()
    assert "Values: cap, least-short.\n  unreachable_target: cap" in text
    lines = [line for line in text.splitlines() if "#   Values: " not in line]
    described = [before.strip("# ") for before, line in pairwise(lines) if re.match(r" *\w+: ", line)]
    openings = {text.removeprefix("Reading: ").split()[0] for text in described}
    assert len(described) > 150 and openings <= {
        "The",
        "Whether",
        "Which",
        "What",
        "How",
        "Where",
        "Files",
        "CRSP",
        "Your",
        "Lists",
    }
