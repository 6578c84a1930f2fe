"""`evaluate`."""

from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from ...problems.base import PlantProblem
from ...problems.details import Details
from ...problems.scoring import Design
from ..display import say, show_remarks, show_side_by_side, show_table
from ..exports import json_text
from ..files.tables import read_designs
from ..formatting import cell, heading, text
from ..loading import load_study

_STATE_HEADERS = ["state", "fluid", "flow\n[kg/s]", "p\n[bar]", "T\n[degC]", "h\n[kJ/kg]"]
_STATE_HEADERS += ["s\n[kJ/(kg K)]", "density\n[kg/m3]", "quality"]


def evaluate(
    source: str,
    changes: Sequence[str],
    table: Path | None,
    exact: bool,
    detailed: bool,
    as_json: bool,
) -> None:
    study = load_study(source, changes)
    problem = study.build()
    rows = read_designs(table, problem) if table else [_set_on_the_command_line(problem, changes)]
    designs = problem.evaluate_designs(rows, exact=exact)
    details = [problem.details(row) for row in rows] if detailed else []
    if as_json:
        listed = [design.as_dict() for design in designs]
        for entry, detail in zip(listed, details, strict=False):
            entry["details"] = detail.as_dict()
        print(json_text({"units": problem.schema().units(), "designs": listed}))
        return
    if table:
        _show_many(problem, designs)
    else:
        show_side_by_side(problem.schema(), {"value": designs[0]}, list(problem.schema().metrics))
        say("Feasible." if designs[0].feasible else "Not feasible.")
        show_remarks(problem.schema(), designs[0])
    for place, detail in enumerate(details, 1):
        say(f"\nDesign {place}\n" if table else "")
        _show_details(detail)


def _set_on_the_command_line(problem: PlantProblem, changes: Sequence[str]) -> dict[str, Any]:
    """Naming these again makes the design say so if one of them is not used."""
    names = {change.partition("=")[0].strip().casefold() for change in changes}
    return {name: problem.defaults()[name] for name in problem.schema().variables if name in names}


def _show_many(problem: PlantProblem, designs: Sequence[Design]) -> None:
    schema = problem.schema()
    names = list(dict.fromkeys([*problem.headline[:1], "investment", *problem.objectives]))
    rows = [
        [str(place), ", ".join(design.violations) or "-", *(cell(schema, design, n) for n in names)]
        for place, design in enumerate(designs, 1)
    ]
    headers = [heading(name, schema.metrics[name].unit) for name in names]
    show_table(["design", "violates", *headers], rows, 2)
    for note in dict.fromkeys(note for design in designs for note in design.notes):
        count = sum(note in design.notes for design in designs)
        say(f"Note on {count} of them: {note}")
    say(f"{sum(d.feasible for d in designs)} of {len(designs)} are feasible. --json gives more.")


def _show_details(details: Details) -> None:
    if details.states:
        show_table(_STATE_HEADERS, [[text(v) for v in astuple(s)] for s in details.states], 2)
    for sheet in details.sheets:
        say(sheet.title)
        headers = [f"{name}\n[{unit}]" if unit else name for name, unit in sheet.columns.items()]
        show_table(headers, [[text(value) for value in row] for row in sheet.rows])
