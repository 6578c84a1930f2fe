"""Designs and fronts on the terminal."""

import sys
from collections.abc import Mapping, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from ..problems.base import PlantProblem
from ..problems.fields import Choice
from ..problems.schema import Schema
from ..problems.scoring import Design
from .formatting import cell, heading, violations
from .outcome import Outcome

INDICATORS = ("investment", "cash_flow", "npv", "payback", "irr", "profitability_index")
_FRONT_ROWS = 10
_FILE_WIDTH = 160
_MOST_REASONS = 5


def console(stderr: bool = False) -> Console:
    """Prints users' text as it is, and does not squeeze tables that go to a file."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _FILE_WIDTH
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def say(line: str = "") -> None:
    console().print(line, soft_wrap=True)


def show_table(
    headers: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1
) -> None:
    """The first `text_columns` are set left, the others right. No cell is ever cut short."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for place, header in enumerate(headers):
        table.add_column(
            header, justify="left" if place < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    console().print(table)
    say()


def key_metrics(plant: type[PlantProblem], objectives: Sequence[str] = ()) -> list[str]:
    """The metrics that a short table shows."""
    return list(dict.fromkeys([*plant.headline, *objectives, *INDICATORS]))


def show_side_by_side(
    schema: Schema, designs: Mapping[str, Design], metrics: Sequence[str]
) -> None:
    """A column for each design: its variables, then `metrics`."""
    units = schema.units()
    used = [name for name in schema.variables if any(name in d.variables for d in designs.values())]
    known = [name for name in metrics if any(name in d.metrics for d in designs.values())]
    rows = [
        [heading(name, units[name]), *(cell(schema, design, name) for design in designs.values())]
        if name
        else [""]
        for name in [*used, *([""] if known else []), *known]
    ]
    show_table(["", *designs], rows)


def show_rows(schema: Schema, designs: Sequence[Design], names: Sequence[str]) -> None:
    """A row for each design."""
    units = schema.units()
    choices = sum(isinstance(schema.variables.get(name), Choice) for name in names)
    headers = [f"{name}\n[{units[name]}]" if units[name] else name for name in names]
    show_table(headers, [[cell(schema, d, name) for name in names] for d in designs], choices)


def show_remarks(schema: Schema, design: Design) -> None:
    """What a design violates, and its notes."""
    for line in violations(schema, design):
        say(f"Violates {line}")
    for note in design.notes:
        say(f"Note: {note}")


def show_outcome(plant: type[PlantProblem], outcome: Outcome) -> None:
    """The front, each objective's best design and the check, or else the nearest design."""
    schema, front = plant.schema(), outcome.front
    metrics = key_metrics(plant, outcome.objectives)
    if outcome.nearest:
        say(f"No feasible design among {outcome.evaluations:,}. The nearest one:\n")
        show_side_by_side(schema, {"nearest": outcome.nearest}, metrics)
        show_remarks(schema, outcome.nearest)
    if len(front) > 1:
        places = np.unique(np.linspace(0, len(front) - 1, _FRONT_ROWS).round().astype(int))
        part = f", {len(places)} of them shown" if len(places) < len(front) else ""
        say(f"Pareto front of {' and '.join(outcome.objectives)}: {len(front)} designs{part}\n")
        choices = [name for name, field in schema.variables.items() if isinstance(field, Choice)]
        names = dict.fromkeys([*choices, *outcome.objectives, "investment", *plant.headline[:1]])
        show_rows(schema, [front[place] for place in places], list(names))
    elif front and len(outcome.objectives) > 1:
        names_in_words = " and ".join(outcome.objectives)
        say(f"Pareto front of {names_in_words}: 1 design. It is best in each: no trade-off.\n")
    if front:
        best = {f"best {name}": design for name, design in outcome.best.items()}
        show_side_by_side(schema, best if len(front) > 1 else {"best": front[0]}, metrics)
        for note in dict.fromkeys(note for design in best.values() for note in design.notes):
            say(f"Note: {note}")
    for reason, count in list(outcome.failures.items())[:_MOST_REASONS]:
        say(f"{count:,} of the designs gave no result: {reason}")
    if front or outcome.verification:
        say(verification_line(outcome))


def verification_line(outcome: Outcome) -> str:
    check = outcome.verification
    searched = f"{outcome.evaluations:,} designs evaluated"
    if check is None:
        return f"{searched}, all on exact properties."
    line = f"{searched}; {check.designs} verified on exact CoolProp"
    if check.metric:
        line += f", largest deviation {100 * check.deviation:.2g} % ({check.metric})"
    return line + (f"; {check.rejected} failed there and were dropped." if check.rejected else ".")
