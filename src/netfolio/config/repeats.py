"""Keys and flags that are given twice, of which YAML and Snakemake would keep only the last."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from pathlib import Path

import yaml

from netfolio.errors import ConfigError

FLAGS = {
    "--configfile": "--configfile",
    "--configfiles": "--configfile",
    "--config": "--config",
    "-C": "--config",
}


def _check_node(node: yaml.Node | None, origin: str, parents: str = "", seen: tuple[int, ...] = ()) -> None:
    if id(node) in seen:  # an anchor that holds itself
        return
    seen += (id(node),)
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_node(item, origin, parents, seen)
    elif isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                place = f", in lines {lines[name]} and {line}" if lines[name] != line else ""
                raise ConfigError(
                    f"{origin}: {parents}{name} is given twice{place}. Keep one, or merge the two."
                )
            lines[name] = line
            _check_node(value, origin, f"{parents}{name}.", seen)


def _check_text(text: str | bytes, origin: str) -> None:
    try:
        node = yaml.compose(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError:
        return  # plain text, or a fault that Snakemake has reported
    _check_node(node, origin)


def refuse_repeats(files: Iterable[Path], arguments: Sequence[str]) -> None:
    """Of the config's files, and of the command line. Separate files may override one another."""
    for file in files:
        _check_text(file.read_bytes().replace(b"\t", b" "), str(file))
    flags: list[str] = []
    for position, argument in enumerate(arguments):
        spelling, _, attached = argument.partition("=")
        if spelling not in FLAGS:
            continue
        flag = FLAGS[spelling]
        if flag in flags:
            raise ConfigError(
                f"{flag} is given twice, and Snakemake would keep only the second. Write it once, with all "
                "its values after it."
            )
        flags.append(flag)
        if flag == "--config":
            following = takewhile(lambda word: not word.startswith("-"), arguments[position + 1 :])
            pairs = [word.partition("=") for word in ([attached] if attached else following)]
            keys = [key for key, _, _ in pairs]
            for key, _, value in pairs:
                if keys.count(key) > 1:
                    raise ConfigError(f"--config: {key} is given twice. Keep one, or merge the two.")
                _check_text(value, f"--config {key}")
