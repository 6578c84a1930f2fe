"""Finds a study, reads it, and applies `--set`."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from ..problems.errors import InputError, shown, suggestion
from ..problems.fields import Choice, Table
from ..problems.registry import BUNDLED, problem_class
from .files.text import read_text
from .settings import KEYS
from .study import TABLES, Study, resolve, tidied

StudySource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Study
_STUDIES = Path(__file__).parent / "studies"


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_STUDIES.glob("*.toml"))}


def study_file(source: str | os.PathLike[str]) -> Path | None:
    """The file of a user's or a bundled study; None for the bare name of a problem."""
    text = os.fspath(source)
    if os.path.isfile(text) and not text.endswith(".py"):  # noqa: PTH113 (never raises)
        return Path(text)
    studies = bundled_studies()
    name = text.casefold().replace("_", "-")
    if name in studies:
        return studies[name]
    if name.replace("-", "_") in BUNDLED or ".py:" in text:
        return None
    if text.endswith(".py"):
        raise InputError(f"Name the class too, like {text}:MyPlant.")
    beside = [path.name for path in Path().glob("*.toml")]
    hint = suggestion(
        text, [*beside, *studies, *BUNDLED], "`thermofront list` shows what there is."
    )
    raise InputError(f"There is no study file, bundled study or problem {shown(text)}. {hint}")


def parse_study(path: Path) -> dict[str, Any]:
    """The entries of a study file, unchecked."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}.") from error


def load_study(source: StudySource, changes: Sequence[str] = (), seed: int | None = None) -> Study:
    """A study from a file, a bundled name, a problem's name or a mapping like a file's.

    Each of `changes` is a "NAME=VALUE". `seed` replaces the study's seed or seeds.
    """
    if isinstance(source, Study):
        if changes or seed is not None:
            raise InputError("This study is already loaded: give changes and seed to load_study.")
        return source
    return resolve(
        *study_entries(source, [*changes, *([] if seed is None else [f"search.seed={seed}"])])
    )


def study_entries(
    source: str | os.PathLike[str] | Mapping[str, Any], changes: Sequence[str]
) -> tuple[str, dict[str, Any], Path]:
    """A study's name, its tidied entries with `changes` applied, and the folder of its files."""
    folder = Path()
    if isinstance(source, Mapping):
        entries = tidied(source, folder)
        name = entries["problem"].rpartition(":")[2]
    elif path := study_file(source):
        folder = path.parent
        entries, name = tidied(parse_study(path), folder), path.stem
    else:
        entries = tidied({"problem": os.fspath(source)}, folder)
        name = entries["problem"].rpartition(":")[2]
    for change in changes:
        _apply(change, entries)
    return name, entries, folder


def _apply(change: str, entries: dict[str, Any]) -> None:
    key, equals, text = (part.strip() for part in change.partition("="))
    if not equals or not key or not text:
        raise InputError(f"--set {shown(change)}: write it as NAME=VALUE.")
    table, _, name = key.casefold().rpartition(".")
    value = _typed(text)
    if not table and name in ("objectives", "title"):
        entries[name] = text if name == "title" else value
        _drop(entries["sweep"], name)
        return
    schema = problem_class(entries["problem"]).schema()
    inputs = {known.casefold() for known in [*schema.variables, *schema.parameters]}
    if not table and name in KEYS.keys() - inputs:
        table = "search"
    elif not table and name in schema.metrics and isinstance(value, dict):
        table = "constraints"
    elif not table:
        if name not in inputs:
            raise schema.unknown(key, "variable or parameter", [*inputs, *KEYS, "objectives"])
        field = schema.input(name)
        table = "variables" if field.name in schema.variables else "parameters"
        if isinstance(field, Table) and isinstance(value, str):
            value = Path(value).resolve()
        elif isinstance(field, Choice) and table == "variables" and isinstance(value, str):
            value = value.strip("[]").split(",")
    elif table not in TABLES:
        raise InputError(f"--set {shown(key)}: no such table. {suggestion(table, TABLES)}")
    if table in ("variables", "parameters"):
        _drop(entries["sweep"], name)
    if table == "search" and name in ("seed", "seeds"):
        _drop(entries[table], "seeds" if name == "seed" else "seed")
    _drop(entries[table], name)
    entries[table][name] = value


def _drop(table: dict[str, Any], name: str) -> None:
    for key in [key for key in table if key.casefold() == name]:
        del table[key]


def _typed(text: str) -> Any:
    """The TOML value, or else the text: a shell has usually taken the quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
