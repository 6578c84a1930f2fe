"""Numbers beside the points of a diagram, clear of each other and of its lines."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product

import numpy as np

from . import charts

Point = tuple[float, float]

# In pixels
_LETTER = np.array([6.0, 13.0])
_TOGETHER = 8.0  # points this near share a label
_GAPS = (4.5, 14.0, 28.0)  # from a point to its label; any but the first gets a leader line
_LINE_STEP = 3.0
_LETTERS_A_LINE = 7
_DIRECTIONS = [np.array(way) for way in product((1, -1, 0), (0, 1, -1)) if any(way)]
# What it costs a label to cover a piece of line, a point, and another label or the frame.
_ON_LINE, _ON_POINT, _ON_LABEL = 3.0, 40.0, 200.0


def point_labels(
    points: Mapping[str, Point],
    paths: Sequence[Sequence[Point]],
    ranges: Sequence[Sequence[float]],
    size: Point,
) -> list[charts.Part]:
    """plotly's annotations for numbered points. `ranges` are the axes', `size` the plot's."""
    low, high = np.array(ranges).T

    def pixels(places: Sequence[Point]) -> np.ndarray:
        return (np.reshape(places, (-1, 2)) - low) / (high - low) * size

    dots = dict(zip(points, pixels(list(points.values())), strict=True))
    ink = [piece for path in paths for piece in _along(pixels(path))]
    obstacles = np.reshape([*dots.values(), *ink], (-1, 2))
    weights = np.array([_ON_POINT] * len(dots) + [_ON_LINE] * len(ink))
    taken: list[tuple[np.ndarray, np.ndarray]] = []

    def cost(centre: np.ndarray, half: np.ndarray) -> float:
        clashes = sum((abs(centre - other) < half + extent).all() for other, extent in taken)
        outside = (centre < half).any() or (centre + half > size).any()
        covered = weights[(abs(obstacles - centre) < half + 1).all(axis=1)].sum()
        return covered + _ON_LABEL * (clashes + outside)

    labels = []
    for numbers in _clusters(dots):
        text, dot = charts.wrapped(", ".join(numbers), _LETTERS_A_LINE), dots[numbers[0]]
        rows = text.split("<br>")
        half = _LETTER * (max(map(len, rows)), len(rows)) / 2
        shifts = [(gap, way * (half + gap)) for gap in _GAPS for way in _DIRECTIONS]
        costs = [gap + cost(dot + shift, half) for gap, shift in shifts]
        gap, shift = shifts[costs.index(min(costs))]
        taken.append((dot + shift, half))
        (x, y), (right, up) = points[numbers[0]], shift.tolist()
        labels.append(
            {
                "x": x,
                "y": y,
                "text": text,
                "ax": right,
                "ay": -up,
                "borderpad": 0,
                "bgcolor": "rgba(255,255,255,0.7)",
                "arrowhead": 0,
                "arrowwidth": 0.7,
                "arrowcolor": charts.FAINT if gap > _GAPS[0] else "rgba(0,0,0,0)",
                "font": {"size": 11},
            }
        )
    return labels


def _along(path: np.ndarray) -> list[np.ndarray]:
    """Evenly spaced places on a line."""
    lengths = np.cumsum([0.0, *(np.hypot(*(end - start)) for start, end in pairwise(path))])
    stops = np.arange(0, lengths[-1], _LINE_STEP)
    return (
        list(np.transpose([np.interp(stops, lengths, axis) for axis in path.T]))
        if len(stops)
        else []
    )


def _clusters(dots: Mapping[str, np.ndarray]) -> list[list[str]]:
    """The largest first, for they are the hardest to place."""
    clusters: list[list[str]] = []
    for number, dot in dots.items():
        near = next((c for c in clusters if np.hypot(*(dot - dots[c[0]])) < _TOGETHER), None)
        if near is None:
            clusters.append([number])
        else:
            near.append(number)
    return sorted(clusters, key=len, reverse=True)
