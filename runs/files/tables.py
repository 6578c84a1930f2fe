"""Reads tables of designs, and the files behind table parameters."""

import csv
from pathlib import Path
from typing import Any

from ...problems.base import PlantProblem
from ...problems.fields import Table
from .text import read_text


def read_designs(path: Path, problem: PlantProblem) -> list[dict[str, Any]]:
    rows = csv.DictReader(read_text(path).splitlines())
    return [problem.read_row({name: cell or None for name, cell in row.items()}) for row in rows]


def read_table(path: Path, table: Table) -> dict[str, list[float]]:
    imported = table.import_file(path) if table.import_file else None
    rows = list(csv.DictReader(read_text(path).splitlines())) if imported is None else []
    return table.parse(imported or {c.name: [row[c.name] for row in rows] for c in table.columns})
