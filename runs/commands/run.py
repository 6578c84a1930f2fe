"""`run`."""

import contextlib
import itertools
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..campaign.progress import Display
from ..campaign.running import Ending, carry_out, read_request
from ..campaign.stopping import Stop
from ..campaign.store import DONE, FAILED, INFEASIBLE, PENDING
from ..campaign.workers import THREAD_NAME
from ..campaign.writing import BEST, DOCUMENT, EXPORTS, json_pieces, objectives_of
from ..describing import toml_value
from ..display import say, show_outcome, show_table
from ..formatting import cell, heading
from .status import counts_in_words, show_reasons

_FAILURE, _NOTHING_FEASIBLE = 1, 3
_MOST_ROWS, _FIRST_ROWS = 40, 12


def run(
    source: str,
    changes: Sequence[str],
    out: Path | None,
    jobs: int | None,
    seed: int | None,
    scheduler: str | None,
    time_limit: str | None,
    overwrite: bool,
    as_json: bool,
) -> int:
    stop, display = Stop(time_limit), Display(quiet=False)
    try:
        with contextlib.redirect_stdout(sys.stderr):  # a user's model may print
            request = read_request(source, changes, seed, out, jobs, scheduler, overwrite)
            ending = carry_out(request, stop, display)
    except KeyboardInterrupt:
        if stop.signal is None:
            raise
        display.say(f"Stopped by {stop.cause}. To go on, run the same command again.")
        return stop.exit_status
    if as_json:
        _print_document(ending)
    else:
        _show(ending)
    status = stop.exit_status or _exit_status(ending, display)
    if any(thread.name == THREAD_NAME for thread in threading.enumerate()):
        # Python cannot shut down safely round compiled code that is still running.
        sys.stdout.flush()
        os._exit(status)
    return status


def _exit_status(ending: Ending, display: Display) -> int:
    counts = ending.counts
    if counts[DONE] or counts[PENDING]:
        return 0
    if counts[INFEASIBLE]:
        return _NOTHING_FEASIBLE
    which = "the search failed" if counts[FAILED] == 1 else "every search failed. The first"
    display.warn(f"Error: {which}: {ending.results.runs[0].reason}")
    return _FAILURE


def _print_document(ending: Ending) -> None:
    if not ending.written:
        sys.stdout.writelines(json_pieces(ending.results))
        return
    with (ending.results.folder / DOCUMENT).open(encoding="utf-8") as file:
        sys.stdout.writelines(file)


def _show(ending: Ending) -> None:
    results = ending.results
    say(f"{results.study.title}\n")
    if results.study.is_campaign:
        _show_campaign(ending)
    elif (only := results.runs[0]).status in (DONE, INFEASIBLE) and only.outcome:
        show_outcome(ending.plant, only.outcome)
    elif only.status == PENDING:
        say("The search is unfinished. The same command goes on with it.")
    files = [name for name in EXPORTS if ending.written and (results.folder / name).exists()]
    say(f"Results in {results.folder}" + (f": {', '.join(files)}" if files else ""))


def _show_campaign(ending: Ending) -> None:
    results, study = ending.results, ending.results.study
    settings = [*study.sweep, *(["seed"] if len(study.search.seeds) > 1 else [])]
    settings = [name for name in settings if name != "objectives"]
    metrics = list(dict.fromkeys([*results.objectives, "investment", *ending.plant.headline[:1]]))
    rows = list(itertools.islice(_best_rows(ending, settings, metrics), _MOST_ROWS + 1))
    cut = len(rows) > _MOST_ROWS
    headers = [heading(name, results.units.get(name, "")) for name in [*settings, *metrics]]
    headers.insert(len(settings), "best in")
    headers = [header.replace(" [", "\n[") for header in headers]
    show_table(headers, rows[:_FIRST_ROWS] if cut else rows, len(settings) + 1)
    if cut:
        say(f"These are the first {_FIRST_ROWS} rows of {BEST}.")
    say(counts_in_words(ending.counts))
    show_reasons(results.folder, [*study.sweep, "seed"])
    if ending.counts[PENDING] or ending.counts[FAILED]:
        say("The same command goes on with what is pending, and tries again what failed.")


def _best_rows(ending: Ending, settings: list[str], metrics: list[str]) -> Iterator[list[str]]:
    schema = ending.plant.schema()
    for search in ending.results.runs:
        start = [_setting(search.settings[name]) for name in settings]
        for objective in objectives_of(ending.results, search):
            design = search.best.get(objective)
            values = [cell(schema, design, name) for name in metrics] if design else [search.status]
            yield [*start, objective, *values]


def _setting(value: object) -> str:
    """As the study spells it: rounded like a result, two values could look the same."""
    return value if isinstance(value, str) else toml_value(value)
