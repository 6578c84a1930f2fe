"""A problem's declarations as data, and as the comments of a study to edit."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from ..problems.base import PlantProblem
from ..problems.fields import Choice, FluidChoice, Parameter, Table
from ..problems.space import Domain, Span
from .settings import KEYS, search_defaults
from .study import TABLES

_COMMENT_COLUMN = 46


def summary(plant: type[PlantProblem]) -> str:
    return (plant.__doc__ or plant.__name__).strip().splitlines()[0]


def description(name: str, plant: type[PlantProblem]) -> dict[str, Any]:
    """What `describe` shows."""
    problem, schema = plant(), plant.schema()
    variables = {
        key: _field(field)
        | {"search": _entry(problem.space.domains[key])}
        | {"only_if": {choice: list(options) for choice, options in field.only_if.items()}}
        for key, field in schema.variables.items()
    }
    return {
        "problem": name,
        "about": summary(plant),
        "objectives": problem.objectives,
        "variables": variables,
        "parameters": {key: _field(field) for key, field in schema.parameters.items()},
        "metrics": {
            key: {"unit": metric.unit, "better": metric.better, "about": metric.about}
            for key, metric in schema.metrics.items()
        },
        "constraints": {
            key: {part: asdict(limit)[part] for part in ("unit", "about")}
            for key, limit in schema.limits.items()
        },
    }


def _field(field: Parameter) -> dict[str, Any]:
    default = field.default if field.default is None else field.parse(field.default)
    entry = {
        "unit": field.unit,
        "default": default,
        "allowed": field.allowed(),
        "about": field.about,
    }
    if isinstance(field, Choice) and not isinstance(field, FluidChoice):
        entry["options"] = list(field.names)
    return entry


def _entry(domain: Domain) -> Any:
    """A domain as a study spells it."""
    if not isinstance(domain, Span):
        return list(domain)
    return domain.low if domain.low == domain.high else {"min": domain.low, "max": domain.high}


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml_value(v)}" for key, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.10g}"
    return json.dumps(value, ensure_ascii=False, default=str)


def study_text(entries: Mapping[str, Any]) -> str:
    """A study's entries as TOML."""
    lines = [
        f"{k} = {toml_value(entries[k])}"
        for k in ("problem", "title", "objectives")
        if k in entries
    ]
    for table in TABLES:
        if entries[table]:
            lines += [
                "",
                f"[{table}]",
                *(f"{k} = {toml_value(v)}" for k, v in entries[table].items()),
            ]
    return "\n".join(lines)


def commented_study(plant: type[PlantProblem], text: str) -> str:
    """A study's `text`, with every key that it leaves out added as a comment in its table."""
    problem, schema = plant(), plant.schema()
    searched = search_defaults(plant) | {"seeds": [1, 2, 3]}
    offers: dict[str, list[tuple[str, Any, str]]] = {
        "parameters": [
            (key, f"{key}.csv" if isinstance(field, Table) else problem.values[key], _about(field))
            for key, field in schema.parameters.items()
        ],
        "variables": [
            (key, _entry(problem.space.domains[key]), _about(field))
            for key, field in schema.variables.items()
        ],
        "constraints": [("investment", {"max": 500_000}, "Bound any metric by min or max")],
        "search": [(key, searched[key], field.about) for key, field in KEYS.items()],
    }
    head, *sections = re.split(r"(?m)^(?=\[[A-Za-z])", text)
    tables = {section[1:].partition("]")[0].casefold(): section for section in sections}
    parts = [
        head.rstrip(),
        "# A line behind # shows the default or an example. Remove the # to use it.",
    ]
    for table in dict.fromkeys([*offers, *tables]):
        section = tables.get(table, f"[{table}]").rstrip()
        parts.append("\n".join([section, *_comments(offers.get(table, []), section)]))
    return "\n\n".join(parts) + "\n"


def _about(field: Parameter) -> str:
    return f"[{field.unit}] {field.about}" if field.unit else field.about


def _comments(offers: list[tuple[str, Any, str]], section: str) -> Iterator[str]:
    for key, value, about in offers:
        if not re.search(rf"(?mi)^(# )?{key}\s*=", section):
            entry = f"# {key} = {'...' if value is None else toml_value(value)}"
            yield f"{entry:{_COMMENT_COLUMN}}  # {about}"
