"""One number of a report, computed again from the data."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from netfolio.config.model import Config, parse_config
from netfolio.data.dataset_file import read_provenance
from netfolio.errors import ConfigError, DataError
from netfolio.pipeline.inputs import InputFinder
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.studies import declare_studies, declare_study
from netfolio.pipeline.tasks import dataset, performance, weights
from netfolio.prose import listed
from netfolio.scoring.grouping import grouped
from netfolio.study.board import TABLE, cost_of_setting
from netfolio.study.evaluate import Evaluator
from netfolio.study.exhibits import Key
from netfolio.study.model import Quantity, Sample
from netfolio.study.standings import pick
from netfolio.study.study import Study


def _manifest(report: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((report / "manifest.json").read_text(encoding="utf-8"))
        return {name: manifest[name] for name in ("config", "inputs", "studies")}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DataError(
            f"{report} has no manifest.json that this version can read. Give the folder of a whole report, "
            "such as reports/default."
        ) from error


def _study(name: str, config: Config, finder: InputFinder) -> Study:
    if name not in config.questions.ask:
        return declare_study(name, config, finder)[0]
    return next(study for study, _ in declare_studies(config, finder) if study.name == name)


def _quantity(study: Study, key: Key) -> tuple[Quantity, float]:
    """With the scale of its unit."""
    if key in study.cells:
        return study.cells[key].quantity, study.cells[key].scale
    if study.board and key.table == TABLE and key.dataset in study.board.standings:
        picked = pick(key.metric, key.panel, cost_of_setting(key.setting), key.strategy)
        return replace(study.board.standings[key.dataset], pick=picked), 1.0
    raise _no_cell(study.name, key)


def _no_cell(study: str, key: Key) -> ConfigError:
    return ConfigError(
        f"{study} has no cell at {tuple(key)}. Select the number in the report, and copy its Python."
    )


def _load(sample: Sample, finder: InputFinder, inputs: Sequence[dict[str, str]], path: Path) -> None:
    """Write the sample's dataset, if it is made from the files that the report's was."""
    source = finder.settled(sample.source)
    files = {role: finder.find(need) for role, need in source.all_needs().items()}
    for job in finder.registry.jobs.values():  # the cleaning of single stocks
        if not Path(job.outputs[0]).is_file():
            job.task(path=Path(job.outputs[0]))
    dataset.run(source, files, path)
    known = {own["sha256"] or own["name"] for own in inputs}
    other = [own.name for own in read_provenance(path)[0].sources if (own.sha256 or own.name) not in known]
    if other:
        raise DataError(
            f"Here {sample.label} is made from {listed(other)}, which the report was not. Work in the folder "
            "where it was made, or put the files that its manifest.json lists into its data_dirs."
        )


def recompute(
    report: str | Path,
    study: str,
    *,
    table: str,
    panel: str = "",
    dataset: str = "",
    strategy: str = "",
    setting: str = "",
    metric: str,
) -> float:
    """Compute one number of a report again, from the data and the report's config.

    It forms the portfolios afresh and reads no stored result. The config's paths, including those of any
    strategies of your own, which it runs, are taken from the current folder. Data that are not there are
    downloaded as in a run, and are refused unless their checksums are the report's.

    Parameters
    ----------
    report : str or Path
        The folder with the report's ``manifest.json``.
    study : str
        The name of the page, such as ``"kourtis2015"`` or ``"leaderboard"``.
    table, panel, dataset, strategy, setting, metric : str
        The cell's place, as in ``cells.csv``. The report shows this call when you select a number that
        cannot be had from its series. For ``leaderboard.csv`` and ``own.csv``, the table is ``"standings"``,
        the panel is the period, the setting is such as ``"cost_bp=50"``, and the metric is the column.

    Returns
    -------
    float
        In the cell's unit.

    Examples
    --------
    >>> import json
    >>> record = {"config": {"papers": ["kourtis2012"]}, "studies": ["kourtis2012"], "inputs": []}
    >>> _ = (folder / "manifest.json").write_text(json.dumps(record))
    >>> place = {"table": "1", "strategy": "GMV", "setting": "N=10;T=60", "metric": "variance_increase"}
    >>> round(netfolio.recompute(folder, "kourtis2012", **place), 2)
    18.37
    """
    manifest, key = (
        _manifest(Path(report).expanduser()),
        Key(table, panel, dataset, strategy, setting, metric),
    )
    if study not in manifest["studies"]:
        raise ConfigError(f"{report} has no study {study!r}. It has {listed(manifest['studies'])}.")
    settings = manifest["config"] | {"refresh": False, "sweep": {}}
    if "leaderboard" not in manifest["studies"]:
        settings["leaderboard"] = {"datasets": []}
    config = parse_config(settings)
    finder = InputFinder(config, Registry(config.name), dry_run=False)
    quantity, scale = _quantity(_study(study, config, finder), key)
    samples, portfolios = (
        list(dict.fromkeys(quantity.all_samples())),
        list(dict.fromkeys(quantity.portfolios)),
    )
    if any(sample.source.stocks for sample in samples):
        finder.find_stocks(samples)
    with tempfile.TemporaryDirectory() as scratch:
        files = {sample.key: f"{scratch}/{sample.key}" for sample in samples}
        for sample in samples:
            _load(sample, finder, manifest["inputs"], Path(files[sample.key]))
        for (sample, _), members in grouped(((p.sample, p.family), p) for p in portfolios).items():
            path = f"{scratch}/{members[0].key}"
            rules = {member.label: member.rule for member in members}
            weights.run(files[sample.key], sample.schedule, rules, tolerant=True, path=Path(path))
            files |= dict.fromkeys((member.key for member in members), path)
        performance.run(files, portfolios, Path(scratch, "ledgers"))
        evaluate = Evaluator(files, f"{scratch}/ledgers")
        evaluate(replace(quantity, pick=""))
        try:
            return scale * float(evaluate(quantity))
        except KeyError:
            raise _no_cell(study, key) from None
