"""config/config.yaml, its JSON schema and the conda environment, written so that they cannot drift."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

import yaml

from netfolio.board.settings import Periods
from netfolio.config.model import config_class
from netfolio.files import write_text
from netfolio.study.settings import Section

PREFACE = """\
# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Every key, at its default: the paper's own value, unless its tables imply another.
# To change some, list only those in a file of your own and pass it with --configfile:
# see config/README.md. `make config` rewrites this file.
"""


def _choices(annotation: object) -> list[str]:
    """The words that a setting takes, if they are a fixed few."""
    if get_origin(annotation) is Literal:
        return [*map(str, get_args(annotation))]
    return [word for part in get_args(annotation) for word in _choices(part)]


def _lines(section: Section, indent: str = "") -> Iterator[str]:
    values = section.model_dump(mode="json")
    for name, field in type(section).model_fields.items():
        opening = "# Reading:" if field.json_schema_extra else "#"
        note = f"{indent}{opening} {field.description}"
        choices = _choices(field.annotation)
        if not {*choices} <= {*re.findall(r"[\w-]+", note)}:
            note += f"\n{indent}#   Values: {', '.join(choices)}."
        if isinstance(getattr(section, name), Section):
            lines = [f"{name}:", *_lines(getattr(section, name), "  ")]
            # Every run reads this file, and would ask for the leaderboard if the section were there.
            yield from ("", note, *(f"# {line}" if name == "leaderboard" else line for line in lines))
        else:
            if isinstance(section, Periods) and name in ("strategies", "datasets"):
                values[name] = [item.label for item in getattr(section, name)]
            text = yaml.safe_dump([values[name]], default_flow_style=True, width=200).strip()[1:-1]
            yield from (note, f"{indent}{name}: {text}")


def _environment(pins: str) -> str:
    """Snakemake copies this file alone, so it cannot refer to requirements.txt."""
    packages = [line for line in pins.splitlines() if line and not line.startswith("#")]
    dependencies = ["python=3.11", "pip", {"pip": packages}]
    text = yaml.safe_dump(
        {"name": "netfolio", "channels": ["conda-forge"], "dependencies": dependencies},
        sort_keys=False,
    )
    return (
        f"# The jobs' environment under --sdm conda. `make config` rewrites it from requirements.txt.\n{text}"
    )


def documents(root: Path) -> dict[str, str]:
    """The text of each file, by its path from the top of the repository."""
    model = config_class()
    return {
        "config/config.yaml": PREFACE + "\n" + "\n".join(_lines(model())) + "\n",
        "workflow/schemas/config.schema.json": json.dumps(model.model_json_schema(), indent=1) + "\n",
        "envs/environment.yaml": _environment((root / "envs/requirements.txt").read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for path, text in documents(Path()).items():
        write_text(Path(path), text)
