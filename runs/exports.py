"""Designs as CSV and JSON."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..problems.schema import Schema
from ..problems.scoring import Design
from .formatting import heading

# Columns of our own files that say something about a design, and are no input to it.
REMARK_COLUMNS = ("feasible", "violations", "notes", "study")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON."""
    return json.dumps(document, indent=2, allow_nan=False)


def design_header(schema: Schema) -> list[str]:
    units = schema.units()
    return [heading(name, units[name]) for name in [*schema.variables, *schema.metrics]] + list(
        REMARK_COLUMNS
    )


def design_row(schema: Schema, design: Design, title: str) -> list[Any]:
    """The cells under `design_header`. A variable that is not used has an empty one."""
    metrics = [
        metric.absent if design.metrics.get(name, "") is None else design.metrics.get(name)
        for name, metric in schema.metrics.items()
    ]
    remarks = [design.feasible, " ".join(design.violations), " ".join(design.notes), title]
    return [*(design.variables.get(name) for name in schema.variables), *metrics, *remarks]


def csv_lines(rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(map(_csv_cell, row))
        yield line.getvalue()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and (
        value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
    ):
        return "'" + value
    return value


def write_file(path: Path, pieces: Iterable[str]) -> None:
    """Replace the file only once the new one is whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.writelines(pieces)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
