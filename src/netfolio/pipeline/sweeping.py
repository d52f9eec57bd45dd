"""The jobs of a sweep: one for each setting, on datasets and weights that all share, and one for the page."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from netfolio.config.model import Config, differences
from netfolio.config.sweep import Setting, settings_of
from netfolio.errors import CombinationError, ConfigError, DataError
from netfolio.pipeline.computing import Planner
from netfolio.pipeline.idle_keys import substance
from netfolio.pipeline.publishing import TEMPLATES, menu_for, published_files
from netfolio.pipeline.registry import Registry
from netfolio.pipeline.studies import declare_study
from netfolio.pipeline.tasks import point, sweep
from netfolio.prose import counted
from netfolio.report.sweep_page import Swept
from netfolio.study.study import Study
from netfolio.values import digest

FILES = ("sweep.html", "sweep.csv", "sweep-claims.csv")


def _point(
    registry: Registry, setting: Setting, planner_for: Callable[[Config], Planner]
) -> tuple[Swept, str]:
    """With a digest of what it computes, and from which files."""
    swept = Swept(setting.study, setting.values, setting.usual, skipped=setting.skipped)
    config = setting.config
    if config is None:
        return swept, ""
    try:
        planner = planner_for(config)
        study, standing = declare_study(setting.study, config, planner.inputs, swept=True)
        own = planner.weights(
            replace(study, figures=(), lasted=False, robustness=(), board=None),
            standing,
            config,
            redraw=False,
        )
    except (CombinationError, DataError) as error:
        return replace(swept, skipped=str(error)), ""
    published = published_files(config).get(study.name)
    words = ", ".join(f"{key.rpartition('.')[2]} {value}" for key, value in setting.values.items())
    file = registry.cached(
        "point",
        partial(point.point, own=own, published=published, seed=config.seed, stand_ins=config.stand_ins),
        words=[study.name],
        title=f"{study.title}: {words}",
        inputs=[*own.files.values(), str(published)] if published else own.files.values(),
        code=[quantity.function for quantity in own.quantities],
    )
    return replace(swept, file=file), digest(
        sorted(map(str, substance([own.study]))), set(own.files.values())
    )


def _idle_keys(planned: Sequence[tuple[Swept, str]]) -> Iterator[str]:
    """Those whose values all give the same, whatever the others are. The seed always enters the claims."""
    found: dict[str, dict[tuple, list[str]]] = {}
    for swept, content in planned:
        for key in swept.values.keys() - {"seed"}:
            others = (swept.study, *(value for name, value in swept.values.items() if name != key))
            found.setdefault(key, {}).setdefault(others, []).append(content)
    for key, groups in sorted(found.items()):
        if all(len(contents) > 1 and len(set(contents)) == 1 for contents in groups.values()):
            yield f"warning: sweep: {key} has no effect, so each of its values gives the same results."


def plan_sweep(
    registry: Registry, config: Config, studies: Sequence[Study], planner_for: Callable[[Config], Planner]
) -> list[str]:
    """Enter the jobs, and return what to say before they start."""
    before = len(registry.jobs)
    planned = [_point(registry, setting, planner_for) for setting in settings_of(config)]
    points = [swept for swept, _ in planned]
    if not points:
        return []
    files, folder = [each.file for each in points if each.file], Path("reports", config.name)
    if not files:
        raise ConfigError(f"sweep: no setting can run. {points[0].skipped}")
    titles, menu = {study.name: study.title for study in studies}, menu_for(config, studies)
    swept = tuple(f"{key}: " for key in config.sweep)
    fixed = {
        name: [
            each
            for each in differences(config, ["vintage", "seed", "stocks", name])
            if not each.startswith(swept)
        ]
        for name in dict.fromkeys(each.study for each in points)
    }
    registry.named(
        "sweep",
        partial(
            sweep.run,
            points=points,
            keys=list(config.sweep),
            titles=titles,
            fixed=fixed,
            menu=menu,
            folder=folder,
        ),
        title=f"{config.name}, {counted(len(files), 'setting')}",
        outputs=[folder / name for name in FILES],
        inputs=[*files, *TEMPLATES],
    )
    reasons = list(dict.fromkeys(each.skipped for each in points if each.skipped))
    lines = [
        f"The sweep has {counted(len(files), 'setting')}, and adds {len(registry.jobs) - before:,} jobs, "
        "less any that are cached."
    ]
    if reasons:
        lines.append(f"{len(points) - len(files):,} more are skipped; {folder / FILES[0]} lists them all.")
    return lines + [f"  {reason}" for reason in reasons[:5]] + list(_idle_keys(planned))
