"""Tabulate a fluid: solve its equation of state on a grid and fit the splines of `layout`."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import layout
from .equation import Equation, NotConvergedError, Point
from .states import Constants, FluidError

Array: TypeAlias = NDArray[np.float64]

_BAND_CELLS = {"below_triple": 32, "subcritical": 192, "supercritical": 128}
_SIDE_CELLS = (96, 192, 384)  # tried in turn
_LIQUID_STRETCH = 0.25
_VAPOUR_STRETCH = 0.05  # on the first try; a finer grid also crowds closer to saturation

# Relative errors that all but one cell in a thousand must meet, and by how much the worst may miss.
_TEMPERATURE_GOAL = 2e-6
_DENSITY_GOAL = 2e-5
_WORST_STRAIN = 50.0

# Where each field of a Point lies along the last axis of an array of points.
_TEMPERATURE, _ENTHALPY, _ENTROPY, _DENSITY = range(len(Point._fields))


class _Band(NamedTuple):
    name: str
    first_pressure: float  # the end nearer to the critical pressure
    last_pressure: float


class _Grid(NamedTuple):
    """A band's points by row and column, with p / density in place of the vapour's density."""

    liquid: Array
    vapour: Array


def build_table(name: str, report: Callable[[float], None] = lambda done: None) -> bytes:
    """The table of the fluid with this CoolProp name. `report` is told the share that is done."""
    equation = Equation(name)
    bands = _bands(equation.constants)
    total_rows = sum(_BAND_CELLS[band.name] + 1 for band in bands)
    for cells in _SIDE_CELLS:
        done = iter(np.linspace(0.0, 1.0, total_rows + 1)[1:])
        try:
            grids = [_solve_band(equation, band, cells, map(report, done)) for band in bands]
        except (NotConvergedError, ValueError) as error:
            raise FluidError(
                f"{name} cannot be tabulated: its equation of state in CoolProp has {error}. "
                "Choose another fluid."
            ) from error
        strain = np.concatenate([_strain(grid) for grid in grids])
        if np.quantile(strain, 0.999) < 1.0 and strain.max() < _WORST_STRAIN:
            return _pack(equation, bands, grids, cells)
    raise FluidError(
        f"{name} cannot be tabulated: its equation of state in CoolProp is not smooth enough. "
        "Choose another fluid."
    )


def _bands(fixed: Constants) -> list[_Band]:
    lowest_boiling = max(fixed.triple_pressure, fixed.min_pressure)
    bands = [
        _Band("subcritical", fixed.critical_pressure, lowest_boiling),
        _Band("supercritical", fixed.critical_pressure, fixed.max_pressure),
    ]
    if lowest_boiling > fixed.min_pressure:
        bands.append(_Band("below_triple", lowest_boiling, fixed.min_pressure))
    return bands


def _roots(band: _Band, critical_pressure: float) -> Array:
    first = abs(math.log(band.first_pressure / critical_pressure)) ** 0.25
    last = abs(math.log(band.last_pressure / critical_pressure)) ** 0.25
    return np.linspace(first, last, _BAND_CELLS[band.name] + 1)


def _vapour_stretch(cells: int) -> float:
    return _VAPOUR_STRETCH * _SIDE_CELLS[0] / cells


def _root_span(stretch: float) -> float:
    return math.sqrt(1.0 + stretch**2) - stretch


def _column_shares(stretch: float, cells: int) -> Array:
    roots = np.linspace(0.0, _root_span(stretch), cells + 1)
    return roots * (roots + 2.0 * stretch)


def _solve_band(equation: Equation, band: _Band, cells: int, ticks: Iterator[None]) -> _Grid:
    fixed = equation.constants
    sign = math.copysign(1.0, band.last_pressure - band.first_pressure)
    pressures = fixed.critical_pressure * np.exp(sign * _roots(band, fixed.critical_pressure) ** 4)
    pressures[[0, -1]] = band.first_pressure, band.last_pressure
    liquid_shares = _column_shares(_LIQUID_STRETCH, cells)
    vapour_shares = _column_shares(_vapour_stretch(cells), cells)
    liquid: list[list[Point]] = []
    vapour: list[list[Point]] = []
    for pressure in pressures.tolist():
        if band.name == "below_triple":
            bubble = dew = coldest = equation.coldest_vapour(pressure)
        else:
            if band.name == "supercritical":
                bubble = dew = equation.divide(pressure)
            else:
                bubble, dew = equation.saturation(pressure)
            limit = min(equation.min_temperature(pressure), bubble.temperature)
            coldest = _solve_end(equation, pressure, bubble, limit, liquid)
        hottest = _solve_end(equation, pressure, dew, fixed.top_temperature, vapour)
        liquid.append(_solve_side(equation, pressure, bubble, coldest, liquid_shares))
        vapour.append(_solve_side(equation, pressure, dew, hottest, vapour_shares))
        next(ticks)
    grid = _Grid(np.array(liquid), np.array(vapour))
    grid.vapour[..., _DENSITY] = pressures[:, np.newaxis] / grid.vapour[..., _DENSITY]
    return grid


def _solve_end(
    equation: Equation, pressure: float, border: Point, temperature: float, rows: list[list[Point]]
) -> Point:
    """The end of a side, from that of the row before if it is near enough."""
    if temperature == border.temperature:
        return border
    if rows:
        try:
            return equation.solve(
                pressure, "temperature", temperature, rows[-1][-1].density, temperature
            )
        except NotConvergedError:
            pass
    return equation.follow(pressure, border, "temperature", temperature)


def _solve_side(
    equation: Equation, pressure: float, border: Point, end: Point, shares: Array
) -> list[Point]:
    if end is border:
        return [border] * len(shares)
    enthalpies = border.enthalpy + shares[1:-1] * (end.enthalpy - border.enthalpy)
    points = [border]
    older = old = last = border
    for enthalpy in enthalpies.tolist():
        # A parabola through the last three points is so close that two evaluations suffice.
        density = 3.0 * (last.density - old.density) + older.density
        temperature = 3.0 * (last.temperature - old.temperature) + older.temperature
        try:
            point = equation.solve(pressure, "enthalpy", enthalpy, density, temperature)
        except NotConvergedError:
            point = equation.follow(pressure, last, "enthalpy", enthalpy)
        points.append(point)
        older, old, last = old, last, point
    return [*points, end]


def _strain(grid: _Grid) -> Array:
    """Each cell's error over its goal: a cubic spline misses by 1/384 of a fourth difference."""
    strains = [
        np.abs(np.diff(side[..., field], 4)) / (384.0 * goal * side[:, 2:-2, field])
        for side in (grid.liquid, grid.vapour)
        for field, goal in ((_TEMPERATURE, _TEMPERATURE_GOAL), (_DENSITY, _DENSITY_GOAL))
    ]
    return np.max(strains, axis=0).ravel()


@cache
def _spline_fit(cells: int, level_start: bool) -> Array:
    """The matrix that turns values at the nodes into B-spline coefficients.

    At each end the coefficients' sixth difference vanishes. The usual not-a-knot condition (the
    fourth) is ten times less accurate there, and one end is the saturation curve. At the critical
    pressure a spline starts level, as everything does that is smooth in pressure.
    """
    size = cells + layout.SPLINE_EXTRA
    system = (np.eye(size, k=-1) + 4.0 * np.eye(size) + np.eye(size, k=1)) / 6.0
    differences = np.diff(np.eye(size), 6, axis=0)
    system[[0, -1]] = differences[[0, -1]]
    if level_start:
        system[0] = np.pad([-1.0, 0.0, 1.0], (0, size - 3))
    return np.linalg.inv(system)[:, 1:-1].astype(np.float64)


def _fit(values: Array, level_start: bool = False) -> Array:
    """Coefficients along the first axis. Taking out the first value keeps a constant exact."""
    return _spline_fit(len(values) - 1, level_start) @ (values - values[0]) + values[0]


def _guesses(values: Array, stretch: float) -> Array:
    """By row, the column at which `values` reach each column's share of their span."""
    cells = values.shape[1] - 1
    columns, shares = np.arange(cells + 1.0), _column_shares(stretch, cells)
    guesses = np.zeros((len(values), cells + layout.SPLINE_EXTRA))
    for row, line in enumerate(values):
        gone = np.maximum.accumulate(np.abs(line - line[0]))
        guesses[row, : cells + 1] = np.interp(shares * gone[-1], gone, columns)
    return guesses


def _band_rows(grid: _Grid, cells: int, from_critical: bool) -> Array:
    liquid, vapour = grid
    ends = (liquid[:, -1], liquid[:, 0], vapour[:, 0], vapour[:, -1])
    parts = [
        end[:, [quantity]]
        for quantity in (_TEMPERATURE, _ENTROPY, _DENSITY, _ENTHALPY)
        for end in ends
    ]
    for side, stretch in ((liquid, _LIQUID_STRETCH), (vapour, _vapour_stretch(cells))):
        parts += [_fit(side[..., field].T).T for field in (_TEMPERATURE, _ENTROPY, _DENSITY)]
        parts += [_guesses(side[..., field], stretch) for field in (_TEMPERATURE, _ENTROPY)]
    # Fitted one by one, so that equal ends (a pure fluid's bubble and dew) stay equal to the bit.
    return np.hstack([_fit(np.ascontiguousarray(part), from_critical) for part in parts])


def _pack(equation: Equation, bands: list[_Band], grids: list[_Grid], cells: int) -> bytes:
    header = np.zeros((), layout.HEADER_DTYPE)
    for name, value in equation.constants._asdict().items():
        header[name] = value
    field_size = (cells + layout.SPLINE_EXTRA) * layout.WORD
    offset = layout.ROW_HEAD_SIZE
    for name, stretch in (("liquid", _LIQUID_STRETCH), ("vapour", _vapour_stretch(cells))):
        header[name] = offset, stretch, cells / _root_span(stretch)
        offset += layout.FIELDS * field_size
    header["cells"], header["field_size"], header["row_size"] = cells, field_size, offset

    body = b""
    for band, grid in zip(bands, grids, strict=True):
        roots = _roots(band, equation.constants.critical_pressure)
        band_cells = len(roots) - 1
        scale = band_cells / (roots[-1] - roots[0])
        header[band.name] = header.nbytes + len(body), band_cells, roots[0], scale
        body += _band_rows(grid, cells, from_critical=roots[0] == 0.0).tobytes()
    return header.tobytes() + body
