"""Slips in a study that would otherwise pass as valid entries."""

import re
from collections.abc import Mapping
from typing import Any

from ..problems.errors import InputError, plain_name, shown
from ..problems.schema import Schema
from ..problems.units import read_number

_FRACTION = re.compile(r"(^|_)(efficiency|effectiveness|fraction|share|yield|quality|boil_off)$")
_DEEPEST = 8


def refuse_repeats(table: Mapping[Any, Any], path: tuple[str, ...] = ()) -> None:
    """Raise InputError if two keys, at any depth, differ only in letter case or the like."""
    where = f" under [{'.'.join(path)}]" if path else ""
    if len(path) > _DEEPEST:
        raise InputError(f"The tables{where} are nested too deeply.")
    seen: dict[str, Any] = {}
    for key, value in table.items():
        first = seen.setdefault(plain_name(key), key)
        if first != key:
            raise InputError(
                f"{shown(first)} is given twice{where}, once as {shown(key)}. Keep one."
            )
        if isinstance(value, Mapping):
            refuse_repeats(value, (*path, str(key)))


def refuse_percentages(constraints: Mapping[str, Mapping[str, Any]], schema: Schema) -> None:
    """Raise InputError for a bound of 8 on a rate or a fraction. "800 %" is taken at its word."""
    for name, ends in constraints.items():
        metric = schema.look_up(name, "metric", schema.metrics)
        if metric.unit != "1/year" and (metric.unit or not _FRACTION.search(metric.name)):
            continue
        for end, value in ends.items():
            number = read_number(value, metric.unit, metric.name)
            if abs(number) > 1 and not re.search(r"%|cent", str(value)):
                raise InputError(
                    f"{metric.name}: {end} = {number:g} would be {100 * number:g} %. "
                    f'For {number:g} %, write {number / 100:g} or "{number:g} %".'
                )
