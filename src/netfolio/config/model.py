"""The keys of the config, and the check that refuses anything else by name."""

import datetime
import json
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, create_model
from pydantic_core import ErrorDetails

from netfolio.board.settings import LeaderboardSettings, OwnSettings
from netfolio.data.french.locate import DATA_DIRS
from netfolio.data.french.remotes import ARCHIVE_URL, FRENCH_URL, SP500_URL
from netfolio.data.stocks.choose_source import StockSettings
from netfolio.errors import CombinationError, ConfigError, suggestion
from netfolio.papers import PAPERS, bundled, load_paper, name_of
from netfolio.questions.settings import Question, QuestionSettings
from netfolio.study.settings import Listed, Section, as_list, section_of, setting

CONFIG_VERSION = 1
StockSection: Any = section_of(StockSettings)
# YAML reads a key with nothing after it as None.
Address = Annotated[str, BeforeValidator(lambda value: "" if value is None else value)]
ADDRESS = r"^(https?://[^\s/]\S*)?$"
# A page shows these in its own way, or they are private.
UNLISTED = (
    "own.datasets",
    "own.strategies",
    "leaderboard.strategies",
    "leaderboard.datasets",
    "questions.ask",
    "stocks.wrds_",
)
PATTERNS = {
    "name": "letters, digits, '.', '_' and '-', starting with a letter or a digit",
    "vintage": "closest, newest or YYYYMM",
    **dict.fromkeys(
        ("french_url", "archive_url", "sp500_url"),
        "empty, or an address that starts with https:// or http://",
    ),
}


class Config(Section):
    """The keys that belong to no paper. `config_class` adds a section for each."""

    format_version: int = setting(CONFIG_VERSION, "The version of this layout.", ge=1, le=CONFIG_VERSION)
    name: str = setting(
        "default",
        "The run's folder under results/ and reports/.",
        pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,79}$",
    )
    papers: Listed[str] = setting(
        tuple(bundled()), "The papers to rebuild, by name or as the path of a .py file."
    )
    data_dirs: Listed[str] = setting(
        DATA_DIRS,
        "The folders to search, with their subfolders, for each input. Absent ones are passed over.",
    )
    vintage: str = setting(
        "closest",
        "The vintage of French's files: closest (the earliest that covers the sample), newest or YYYYMM.",
        pattern=r"^(closest|newest|\d{6})$",
    )
    stand_ins: bool = setting(
        True, "Whether labelled stand-ins replace data that cannot be had. If false, that is an error."
    )
    offline: bool = setting(False, "Whether to skip downloads, as NETFOLIO_OFFLINE=1 does.")
    seed: int = setting(
        0, "The seed of every random draw: stocks, bootstraps and Kirby and Ostdiek's search.", ge=0
    )
    experiments: Literal["none", "cheap", "all"] = setting(
        "cheap",
        "Which experiments to run: none; cheap (causes of misses, the score as written, the later years); or "
        "all (the papers' robustness checks too).",
    )
    pdf: bool = setting(True, "Whether to compile report.pdf, if pdflatex is installed.")
    french_url: Address = setting(
        FRENCH_URL,
        "The address of French's library, or of a mirror. If empty, it is not used.",
        pattern=ADDRESS,
    )
    archive_url: Address = setting(
        ARCHIVE_URL,
        "The host of third parties' copies, such as the authors' vintages. If empty, none is used.",
        pattern=ADDRESS,
    )
    sp500_url: Address = setting(
        SP500_URL,
        "The address of Goyal and Welch's table with the S&P 500. If empty, it is not used.",
        pattern=ADDRESS,
    )
    refresh: bool = setting(
        False,
        "Whether to download French's current release again, for vintage newest and samples without an end.",
    )
    download_dir: str = setting("data/downloads", "Where downloads are kept.", min_length=1)
    stocks: StockSection = setting(
        {}, "Where single stocks come from, and how they are cleaned: docs/stock-data.md."
    )
    own: OwnSettings = setting({}, "Your own datasets and strategies: docs/your-own.md.")
    leaderboard: LeaderboardSettings = setting(
        {}, "docs/leaderboard.md. It runs with all five papers, and wherever a config has this section."
    )
    questions: QuestionSettings = setting({}, "What the papers could not ask: docs/robustness.md.")
    sweep: dict[str, Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]] = setting(
        {}, "Lists of values to run a grid over, as in {kourtis2015.cost_bp: [25, 100]}: docs/robustness.md."
    )

    @property
    def asks_for_leaderboard(self) -> bool:
        return "leaderboard" in self.model_fields_set

    @property
    def boards(self) -> list[str]:
        """Which of the leaderboard and the user's own study it runs."""
        wanted = self.asks_for_leaderboard or set(PAPERS) <= set(self.papers)
        names = ["leaderboard"] if wanted and self.leaderboard.datasets else []
        return [*names, "own"] if self.own.datasets else names


def config_class(papers: Sequence[str] = ()) -> type[Config]:
    """The config, with a section for each bundled paper and for each of ``papers``."""
    sections: dict[str, Any] = {}
    for entry in dict.fromkeys([*bundled(), *papers]):
        module, name = load_paper(entry), name_of(entry)
        if (
            name in {*sections, *Config.model_fields, *get_args(Question), "index", "data", "overview"}
            or not name.isidentifier()
        ):
            raise ConfigError(
                f"papers: {entry} cannot be called {name}. Rename the file, with letters, digits and '_' "
                "only."
            )
        sections[name] = (module.Settings, setting({}, (module.__doc__ or name).strip().splitlines()[0]))
    return create_model("Config", __base__=Config, **sections)


def parse_config(raw: Mapping[str, Any], model: type[Config] | None = None) -> Config:
    """Raises ConfigError with a line for each fault."""
    values = _plain(raw)
    listed = as_list(values.get("papers", ()))
    model = model or config_class(
        [str(entry) for entry in listed] if isinstance(listed, list | tuple) else []
    )
    if values.get("leaderboard", {}) is None:
        values["leaderboard"] = {}
    # A section whose keys are all commented out is None in YAML.
    values = {
        key: value
        for key, value in values.items()
        if value is not None or not (key == "sweep" or _section(model, [key]))
    }
    try:
        return model(**values)
    except ValidationError as error:
        faults = error.errors()
        # A list whose only item is wrong would also be reported as too short.
        faults = [
            f for f in faults if not any(g["loc"][: len(f["loc"])] == f["loc"] != g["loc"] for g in faults)
        ]
        lines = "".join(f"\n  {_explain(model, fault)}" for fault in faults)
        # Only a section's own checks, of several keys together, have no key of it as their place.
        together = all(len(fault["loc"]) == 1 and fault["type"] == "value_error" for fault in faults)
        raise (CombinationError if together else ConfigError)(
            f"The config cannot be used. config/config.yaml documents every key.{lines}"
        ) from None


def differences(config: Config, keys: Sequence[str]) -> list[str]:
    """How the named keys and sections differ from their defaults, in words."""
    now, usual = (each.model_dump(mode="json", include=set(keys)) for each in (config, type(config)()))
    pairs = [(key, now[key], usual[key]) for key in keys if not isinstance(now[key], dict)]
    pairs += [
        (f"{key}.{name}", value, usual[key][name])
        for key in keys
        if isinstance(now[key], dict)
        for name, value in now[key].items()
    ]
    return [
        f"{key}: {spelt(value)} (not {spelt(default)})"
        for key, value, default in pairs
        if value != default and not key.startswith(UNLISTED)
    ]


def spelt(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {spelt(item)}' for key, item in value.items())}}}"
    if isinstance(value, list):
        more = ", …" if len(value) > 12 else ""
        return f"[{', '.join(map(spelt, value[:12]))}{more}]"
    if isinstance(value, float):
        return f"{value:g}"
    return value if isinstance(value, str) and value else json.dumps(value)


def _plain(value: Any) -> Any:
    """YAML makes dates of some text, and ``--config`` makes text of null."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, datetime.date):
        return str(value)
    return None if value == "null" else value


def _section(model: Any, path: Sequence[int | str]) -> Any:
    """The model at a path of keys, or None."""
    for key in (key for key in path if isinstance(key, str)):
        model = model.model_fields[key].annotation if model and key in model.model_fields else None
        while get_args(model):
            model = get_args(model)[0]
        model = model if isinstance(model, type) and issubclass(model, BaseModel) else None
    return model


def _explain(model: type[Config], fault: ErrorDetails) -> str:
    *parents, key = fault["loc"] or ("config",)
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in (*parents, key))
    if fault["type"] == "extra_forbidden":
        homes = [
            f"{name}.{key}"
            for name in model.model_fields
            if key in getattr(_section(model, [name]), "model_fields", ())
        ]
        known = getattr(_section(model, parents), "model_fields", ())
        return f"{place}: there is no such key.{suggestion(str(key), known, () if parents else homes)}"
    if fault["type"] == "string_pattern_mismatch":
        return f"{place}: {fault['input']!r} should be {PATTERNS.get(str(key), 'a month as YYYY-MM')}."
    if fault["type"] in ("value_error", "missing"):
        return f"{place}: {fault['msg'].removeprefix('Value error, ')}."
    words = (
        fault["msg"].replace("valid tuple", "list").replace("Tuple", "Input").replace(" after validation", "")
    )
    return f"{place}: {words.replace('Input', repr(fault['input']), 1)}."
