"""The stage ``cells``: one table of all results, with what the report says about them."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from netfolio.backtest.loop import FALLBACK_PREFIX
from netfolio.data.dataset import SIMULATED
from netfolio.data.dataset_file import read_provenance
from netfolio.data.stocks.shortfalls import UNPUBLISHED_DRAW
from netfolio.errors import DataError
from netfolio.files import atomic, sha256
from netfolio.pipeline.receipts import read_receipt, receipt_of
from netfolio.recipe import Recipe
from netfolio.report.board import words
from netfolio.report.board.results import Results
from netfolio.scoring.cells import CellRow, read_published, reruns_of, study_rows, unscored_rows, with_moves
from netfolio.scoring.claims import Judge
from netfolio.scoring.findings import assess, vintage_claims
from netfolio.scoring.retests import retested
from netfolio.scoring.run import Run, read_run, write_run
from netfolio.storage import read_frame, read_header, write_frame
from netfolio.strategies.definition import is_guest
from netfolio.study.evaluate import Evaluator
from netfolio.study.experiments import Trial
from netfolio.study.model import Portfolio, Quantity, Sample
from netfolio.study.redraws import Redraws, ranges
from netfolio.study.retests import Retest
from netfolio.study.study import Standing, Study
from netfolio.usercode import is_installed
from netfolio.values import derive_seed, digest, parts


@dataclass(frozen=True)
class Computed:
    """A study's cached files. ``files`` is by the key of a sample or portfolio; it ``formed`` some itself.

    ``portfolios`` and ``quantities`` include those of its experiments.
    """

    study: Study
    standing: Standing
    files: Mapping[str, str]
    formed: Sequence[Portfolio]
    trials: Sequence[Trial]
    portfolios: Sequence[Portfolio]
    quantities: Sequence[Quantity]
    ledgers: str = ""
    numbers: str = ""
    retests: Sequence[Retest] = ()
    redraws: Redraws = field(default_factory=dict)


def datasets_of(study: Study, files: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """``traded`` is false for an index or a regression's factors. ``first`` dates the first portfolio."""
    traded = {contest.sample for contest in study.contests}
    held = {portfolio.sample: portfolio for portfolio in study.portfolios}
    for sample in study.samples:
        provenance, header = read_provenance(Path(files[sample.key]))
        yield {
            "key": sample.key,
            "label": sample.label,
            "traded": sample in traded or not traded,
            "assets": len(header["assets"]),
            "dates": header["dates"],
            "risk_free": header["risk_free"],
            "periods_per_year": header["periods_per_year"],
            "content": header["content"],
            "stocks": sample.source.stocks,
            "first": read_header(Path(files[held[sample].key]))["dates"][0] if sample in held else "",
            **asdict(provenance),
        }


def _origin(sample: Sample, files: Mapping[str, str]) -> dict[str, Any]:
    return {"label": sample.label, **asdict(read_provenance(Path(files[sample.key]))[0])}


def _fallbacks(study: Study, files: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    header_of = cache(read_header)
    for portfolio in study.portfolios:
        header = header_of(Path(files[portfolio.key]))
        place = {"dataset": portfolio.sample.label, "strategy": portfolio.label, "of": len(header["dates"])}
        for name, count in header["chosen"][portfolio.label].items():
            if name.startswith(FALLBACK_PREFIX):
                yield place | {"rule": name.removeprefix(FALLBACK_PREFIX), "count": count}


def _user_code(own: Computed) -> dict[str, dict[str, Any]]:
    """For each strategy that is not netfolio's: the checksum of each of the user's files that it read."""
    found: dict[str, dict[str, Any]] = {}
    for portfolio in (portfolio for portfolio in own.formed if is_guest(portfolio.rule)):
        read = read_receipt(receipt_of(own.files[portfolio.key]))["read"]
        recipes = [part for part in parts(portfolio.rule) if isinstance(part, Recipe)]
        named = {
            recipe.module: sha256(Path(recipe.module)) for recipe in recipes if Path(recipe.module).is_file()
        }
        entry = found.setdefault(
            portfolio.label, {"names": [recipe.target for recipe in recipes], "files": named}
        )
        entry["files"] |= {
            file: checksum
            for file, checksum in read.items()
            if checksum and not is_installed(str(Path(file).absolute()))
        }
    return {
        label: entry | {"digest": digest(sorted(entry["files"].values()))} for label, entry in found.items()
    }


def _rows(own: Computed, published: Path | None) -> list[CellRow]:
    stand_ins = {x.key for x in own.study.samples if read_provenance(Path(own.files[x.key]))[0].stand_in}
    values = read_frame(Path(own.numbers))[0].set_index("quantity").to_dict("index")
    return study_rows(own.study, own.standing, read_published(published), values, stand_ins)


def _returns(own: Computed) -> pd.DataFrame:
    evaluator = Evaluator(own.files, own.ledgers)
    frames = []
    for portfolio in filter(evaluator.is_defined, own.formed):
        record = evaluator.record(portfolio, own.study.cost_of(portfolio))
        names = {"portfolio": portfolio.key, "dataset": portfolio.sample.label, "strategy": portfolio.label}
        frames.append(
            record.ledger.assign(**names, net=record.returns, risk_free=record.risk_free).reset_index()
        )
    columns = ["portfolio", "dataset", "strategy", "date", "gross", "net", "risk_free", "turnover"]
    return pd.concat(frames)[columns] if frames else pd.DataFrame(columns=columns)


def scored(
    own: Computed,
    linked: Sequence[Computed],
    published: Mapping[str, Path | None],
    *,
    seed: int,
    stand_ins: bool,
) -> tuple[list[CellRow], dict[str, Any]]:
    """A study's rows and what is said of them. ``linked`` is the study with those that share its reruns."""
    study = own.study
    datasets = list(datasets_of(study, own.files))
    for dataset in datasets:
        if not stand_ins and dataset["stand_in"].replace(SIMULATED, "").replace(UNPUBLISHED_DRAW, "").strip():
            raise DataError(f"stand_ins is false, but {dataset['label']} is one. {dataset['stand_in']}")
    together = [row for other in linked for row in _rows(other, published[other.study.name])]
    studies = [other.study for other in linked]
    rows = [row for row in with_moves(together, studies) if row.paper == study.name]
    values = read_frame(Path(own.numbers))[0].set_index("quantity")["value"].to_dict()
    evaluator = Evaluator(own.files, own.ledgers)
    judge = Judge(
        {row.declared_key: row for row in rows},
        values,
        evaluator.record,
        derive_seed(seed, "claims"),
        cells=study.cells,
        cost_of=study.cost_of if study.role == "paper" else None,
        market=evaluator.market,
    )
    rows, evidence = assess(study, rows, own.trials, judge, reruns_of(study.name, together, studies))
    evidence |= retested(
        own.retests, study.claims, evidence["claims"], judge=judge, describe=partial(_origin, files=own.files)
    )
    evidence["draws"] = ranges(study, own.redraws, values)
    if study.reruns:
        evidence["claims"] = vintage_claims(together, studies)
    about = {"title": study.title, "paper": study.role == "paper", "changes": own.standing.changes}
    return rows, about | {"datasets": datasets, "fallbacks": list(_fallbacks(study, own.files))} | evidence


def of_study(
    own: Computed,
    linked: Sequence[Computed],
    published: Mapping[str, Path | None],
    config: str,
    differences: Sequence[str],
    weights: Mapping[str, Path],
    returns: Path,
    path: Path,
) -> None:
    """``weights`` maps cached files to their readable copies."""
    settings = json.loads(config)
    rows, about = scored(own, linked, published, seed=settings["seed"], stand_ins=settings["stand_ins"])
    about |= {"differences": differences, "portfolios": [], "code": _user_code(own)}
    if own.study.board:
        about["standings"] = read_header(Path(own.numbers))["standings"]
        results = Results(own.study.name, own.study.board, about)
        about["answer"] = [*words.answer(results), *words.yours(results), words.standing(results)]
        about["standard"] = results.departures == [] and not results.yours
    for portfolio in own.formed:
        names = {"dataset": portfolio.sample.label, "strategy": portfolio.label, "key": portfolio.key}
        file = f"weights/{weights[own.files[portfolio.key]].name}"
        about["portfolios"].append(names | {"file": file, "cost": own.study.cost_of(portfolio)})
    for cached, copy in weights.items():
        with atomic(copy) as unfinished:
            shutil.copyfile(cached, unfinished)
    write_frame(returns, _returns(own))
    write_run(path, Run(settings, {own.study.name: about}, rows))


def of_run(studies: Sequence[str], published: Mapping[str, Path], config: str, path: Path) -> None:
    """The published numbers of the papers that were left out are there too, as not run."""
    run = read_run(*studies)
    left_out = (name for name in published if name not in run.studies)
    rest = [row for name in left_out for row in unscored_rows(name, read_published(published[name])).values()]
    write_run(path, Run(json.loads(config), run.studies, [*run.rows, *rest]))
