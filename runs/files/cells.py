"""What a cell of a table holds, and the value that it gives a variable or parameter."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...problems.errors import InputError
from ...problems.fields import Choice, Real
from ...problems.numerals import readings, split_quantity
from ...problems.units import read_number


class Row(NamedTuple):
    """A row that is not empty, and its place in the file. An empty cell is ""."""

    number: int
    cells: Sequence[Any]


@dataclass(frozen=True)
class Percent:
    """A fraction that its workbook shows in per cent, whatever unit the header names."""

    fraction: float


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value its workbook does not hold."""

    formula: str


def decimal_marks(cells: Iterable[Any], otherwise: str) -> str:
    """The decimal marks that some cell proves: "0,8" and "1.250,5" a comma, "1,500" neither."""
    proven = ""
    for cell in cells:
        if not isinstance(cell, str):
            continue
        if ("." in cell and proven != ".") or ("," in cell and proven != ",") or _grouped(cell):
            digits, _ = split_quantity(cell) or ("", "")
            marks = "".join(readings(digits)) if digits else ""
            if len(marks) == 1 and proven not in ("", marks):
                return ".,"
            proven = marks if len(marks) == 1 else proven
    return proven or otherwise


def _grouped(cell: str) -> bool:
    return cell.count(".") > 1 or cell.count(",") > 1


def read_cell(cell: Any, field: Real | Choice, unit: str, marks: str) -> Any:
    """The checked value of a cell that is not empty, under a header that names `unit`."""
    if not isinstance(cell, str | int | float):
        cell, unit = _workbook_value(cell, field.name), ""
    elif isinstance(cell, str) and cell[0] in "'#":
        cell = _unmarked(cell, field.name)
    if isinstance(field, Choice):
        return field.parse(cell)
    number = _plain_number(cell, marks)
    if isinstance(number, float) and not unit:
        return field.parse(number)
    return field.parse(read_number(number, field.unit, field.name, marks, unit))


def _plain_number(cell: Any, marks: str) -> Any:
    """The quick way for nearly all cells; others come back as they are."""
    if not isinstance(cell, str) or ("." in cell and marks != "."):
        return cell
    try:
        return float(cell.replace(",", ".") if marks == "," else cell)
    except ValueError:
        return cell


def _unmarked(cell: str, name: str) -> str:
    if cell.startswith("#"):
        raise InputError(f"{name}: {cell[:20]} is a spreadsheet's error. Mend the cell's formula.")
    return cell.removeprefix("'")  # a spreadsheet's mark for text


def _workbook_value(cell: Any, name: str) -> Any:
    if isinstance(cell, Percent):
        return f"{100 * cell.fraction:.14e} %"
    if isinstance(cell, Uncalculated):
        raise InputError(
            f"{name}: the formula {cell.formula[:40]} has no stored value. "
            "Open the workbook in a spreadsheet, recalculate it and save it."
        )
    kind = "date" if isinstance(cell, datetime.date) else "time"
    raise InputError(f"{name}: the cell holds the {kind} {cell}. Format it as a number and retype.")
