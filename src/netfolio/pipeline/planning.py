"""From a config to the plan of its run."""

from collections.abc import Mapping
from typing import Any

from netfolio.config.model import Config, differences, parse_config
from netfolio.config.sweep import SHARED
from netfolio.papers import name_of
from netfolio.pipeline.computing import Planner
from netfolio.pipeline.idle_keys import warnings_about
from netfolio.pipeline.inputs import InputFinder
from netfolio.pipeline.jobs import Plan
from netfolio.pipeline.publishing import publish
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.studies import declare_studies
from netfolio.pipeline.sweeping import plan_sweep


def make_plan(raw: Mapping[str, Any], *, environment: str = "", dry_run: bool = False) -> Plan:
    """Check a config and plan its run. Missing inputs are downloaded, unless it is a ``dry_run``."""
    config = parse_config(raw)
    registry, planners = Registry(config.name, environment), dict[str, Planner]()

    def planner_for(point: Config) -> Planner:
        """A sweep's settings share one, unless they differ in where data comes from."""
        key = point.model_dump_json(include=set(SHARED))
        if key not in planners:
            planners[key] = Planner(registry, InputFinder(point, registry, dry_run))
        return planners[key]

    planner = planner_for(config)
    declared = declare_studies(config, planner.inputs)
    planner.inputs.find_stocks(sample for study, _ in declared for sample in study.samples)
    computed = [planner.numbers(planner.weights(study, standing, config)) for study, standing in declared]
    planner.inputs.locator.check_vintage()
    publish(registry, config, computed)
    studies = [result.study for result in computed]
    of_sweep = plan_sweep(registry, config, studies, planner_for)
    registry.checksums.save()
    finders = [shared.inputs for shared in planners.values()]
    of_data = dict.fromkeys(notice for finder in finders for notice in finder.locator.notices)
    return Plan(
        name=config.name,
        studies=tuple(study.name for study in studies),
        jobs=registry.jobs,
        kept=tuple(registry.kept),
        lacking=tuple(line for finder in finders for line in finder.lacking()),
        notices=(
            *of_data,
            *planner.inputs.left_out,
            *of_sweep,
            *warnings_about(config, studies, planner.inputs),
            *_overwriting(config),
        ),
    )


def _overwriting(config: Config) -> list[str]:
    keys = ["papers", "vintage", "seed", "stocks", "experiments", "leaderboard", *map(name_of, config.papers)]
    changed = config.name == "default" and differences(config, keys)
    if not changed:
        return []
    return [
        f"This run is called default, but differs from it in {'; '.join(changed)}. It overwrites "
        "reports/default and results/default. To keep those, give it a name of its own, as with --config "
        "name=mine."
    ]
