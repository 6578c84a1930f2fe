"""The Pareto front, and its knee."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ...problems.fields import Choice
from ...problems.scoring import Design
from . import charts
from .page import Block, Figure, Text
from .words import Words, counted

_LEAST_BULGE = 0.04  # of the front's extent: a flatter front has no knee
_MOST_POINTS = 1500
_MOST_PAIRS = 6


def knee(words: Words, front: Sequence[Design], objectives: Sequence[str]) -> Design | None:
    """The design with the least sum of shortfalls, each as a share of the front's extent."""
    whole = _whole(front, objectives)
    if len(whole) < 3:
        return None
    signs = [1 if words.schema.metrics[name].better == "min" else -1 for name in objectives]
    scores = np.array([[design.metrics[name] for name in objectives] for design in whole]) * signs
    extent = np.ptp(scores, axis=0)
    shortfall = ((scores - scores.min(axis=0)) / np.where(extent > 0, extent, 1.0)).sum(axis=1)
    if shortfall.min() > shortfall[scores.argmin(axis=0)].min() - _LEAST_BULGE:
        return None
    return whole[int(shortfall.argmin())]


def _whole(designs: Sequence[Design], objectives: Sequence[str]) -> list[Design]:
    return [d for d in designs if all(d.metrics.get(name) is not None for name in objectives)]


def by_choices(words: Words, front: Sequence[Design]) -> dict[str, list[Design]]:
    """The designs under the options in which they differ. Rare combinations share a group."""
    fields = words.schema.variables
    choices = [name for name, field in fields.items() if isinstance(field, Choice)]
    differing = [n for n in choices if len({design.variables.get(n) for design in front}) > 1]
    labels = [words.choices(design, differing or choices) for design in front]
    counts = Counter(labels)
    room = len(charts.COLOURS) - (len(counts) > len(charts.COLOURS))
    common = dict(counts.most_common(room))
    groups: dict[str, list[Design]] = {}
    for label, design in zip(labels, front, strict=True):
        groups.setdefault(label if label in common else "others", []).append(design)
    return groups


def front_blocks(
    words: Words,
    groups: Mapping[str, Sequence[Design]],
    objectives: Sequence[str],
    marks: Mapping[str, Design],
) -> list[Block]:
    """A figure for each pair of objectives: a colour for each group, and a label on each mark."""
    whole = {label: _whole(designs, objectives) for label, designs in groups.items()}
    count = sum(map(len, whole.values()))
    hidden = sum(map(len, groups.values())) - count
    shown = {
        label: [
            designs[place]
            for place in charts.thinned(len(designs), 2 + _MOST_POINTS * len(designs) // count)
        ]
        for label, designs in whole.items()
        if designs
    }
    pairs = list(itertools.combinations(objectives, 2))[:_MOST_PAIRS] if shown else []
    blocks: list[Block] = [_figure(words, shown, pair, objectives, marks) for pair in pairs]
    if hidden:
        lacking = [n for n in objectives if words.schema.metrics[n].absent]
        note = f"Not drawn, for lack of a {words.names(lacking)}: {counted(hidden, 'design')}."
        blocks.append(Text(note, "aside"))
    return blocks


def hover(words: Words, design: Design, objectives: Sequence[str]) -> str:
    metrics = dict.fromkeys([*objectives, "investment", *words.plant.headline[:1]])
    values = {name: design.metrics.get(name) for name in metrics} | design.variables
    return charts.lines(f"{words.label(n)}: {words.amount(n, v)}" for n, v in values.items())


def _figure(
    words: Words,
    groups: Mapping[str, Sequence[Design]],
    pair: tuple[str, str],
    objectives: Sequence[str],
    marks: Mapping[str, Design],
) -> Figure:
    x, y = pair
    everything = [design for designs in groups.values() for design in designs]
    across, up = (charts.scale(words, n, [d.metrics[n] for d in everything]) for n in pair)

    def dots(designs: Sequence[Design], name: str, marker: charts.Part) -> charts.Part:
        return charts.trace(
            across(design.metrics[x] for design in designs),
            up(design.metrics[y] for design in designs),
            name,
            mode="markers",
            marker=marker,
            hovertext=[hover(words, design, objectives) for design in designs],
        )

    data = [dots(d, label, charts.marker(place)) for place, (label, d) in enumerate(groups.items())]
    marks = {label: design for label, design in marks.items() if _whole([design], objectives)}
    ring = {"symbol": "circle-open", "size": 15, "color": charts.INK, "line": {"width": 2}}
    data.append(dots(list(marks.values()), "", ring))
    labels = []
    for label, design in marks.items():
        along, height = (_position(name, design, everything) for name in pair)
        [at_x], [at_y] = across([design.metrics[x]]), up([design.metrics[y]])
        labels.append(charts.pointer(at_x, at_y, label, *_offset(words, pair, along, height)))
    alone = len(objectives) == 2
    frame = charts.layout(across.axis(), up.axis(), 420 if alone else 360, annotations=labels)
    return Figure(f"{words.label(y)} against {words.name(x)}", data, frame, wide=alone)


def _position(name: str, design: Design, everything: Sequence[Design]) -> float:
    """Where the design lies along an axis, from 0 to 1."""
    values = [other.metrics[name] or 0.0 for other in everything]
    return ((design.metrics[name] or 0.0) - min(values)) / (max(values) - min(values) or 1.0)


def _offset(words: Words, pair: tuple[str, str], along: float, height: float) -> tuple[int, int]:
    """A label goes where the dominated designs would lie, as far as the plot's edges allow."""
    right, up = (1 if words.schema.metrics[name].better == "min" else -1 for name in pair)
    at_side = along > 0.75 if right > 0 else along < 0.25
    at_edge = height > 0.9 if up > 0 else height < 0.1
    if at_side:
        return -12 * right, -48 * up * (-1 if at_edge else 1)
    return 36 * right, 6 * up if at_edge else -28 * up
