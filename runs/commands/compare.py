"""`compare`."""

from collections.abc import Sequence
from pathlib import Path

from ..analyses import api
from ..analyses.comparison import Comparison
from ..display import key_metrics, say, show_remarks, show_side_by_side, show_table
from ..exports import json_text
from ..report.comparison_text import alternatives_table, regret_table, verdict
from ..report.words import Words

_INFEASIBLE = 3


def compare(
    source: str,
    changes: Sequence[str],
    objectives: str | None,
    by: str | None,
    out: Path | None,
    jobs: int | None,
    seed: int | None,
    as_json: bool,
) -> int:
    found = api.compare(source, objectives, by=by, changes=changes, out=out, jobs=jobs, seed=seed)
    if as_json:
        print(json_text(found.as_dict() | {"report": str(found.report)}))
    else:
        _show(found)
    return 0 if found.best else _INFEASIBLE


def _show(found: Comparison) -> None:
    plant = found.study.plant
    schema, words = plant.schema(), Words(plant, typed=True)
    metrics = key_metrics(plant, found.objectives)
    say(f"{found.study.title}\n")
    if found.nearest:
        say(f"No feasible design among {found.evaluations:,}. The nearest one:\n")
        show_side_by_side(schema, {"nearest": found.nearest}, metrics)
        show_remarks(schema, found.nearest)
    else:
        optima = {"best\n" + "\n".join(names): found.best[names[0]] for names in found.shared}
        show_side_by_side(schema, optima, metrics)
        if len(optima) > 1:
            say("What each gives up:\n")
            table = regret_table(found, words)
            show_table(table.headers, table.rows)
    if found.by:
        say(f"The best with each {found.by}:\n")
        table = alternatives_table(found, words)
        show_table(table.headers, table.rows)
        for alternative in found.alternatives:
            if alternative.reason:
                option = words.amount(found.by, alternative.option, exact=True)
                say(f"No feasible design with {found.by} {option}. Nearest: {alternative.reason}")
    for line in verdict(found, words) if found.best else ():
        say(line)
    for note in dict.fromkeys(note for design in found.best.values() for note in design.notes):
        say(f"Note: {note}")
    say(f"\nReport: {found.report}")
