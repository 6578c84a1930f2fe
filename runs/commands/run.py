"""`run`."""

from collections.abc import Sequence
from pathlib import Path

from ..display import say, show_outcome
from ..exports import csv_lines, design_header, design_row, json_text, write_file
from ..loading import load_study
from ..search import search


def run(
    source: str,
    changes: Sequence[str],
    out: Path | None,
    jobs: int | None,
    seed: int | None,
    as_json: bool,
) -> int:
    study = load_study(source, changes, seed)
    outcome = search(study.build(jobs=jobs or 1), study.search, study.search.seeds[0])
    schema, folder = study.plant.schema(), out or Path("results", study.name)
    folder.mkdir(parents=True, exist_ok=True)
    rows = [design_row(schema, design, study.title) for design in outcome.front]
    write_file(folder / "front.csv", csv_lines([design_header(schema), *rows]))
    if as_json:
        print(json_text({"units": schema.units(), **outcome.as_dict()}))
    else:
        say(f"{study.title}\n")
        show_outcome(study.plant, outcome)
    return 0 if outcome.front else 3
