"""The property functions on a table: what numba compiles in place of those in `properties`.

Each range check is written so that a NaN fails it, and each cell index is clamped, so no input
reads outside the table. The arguments of an overload and of its body must match to the letter.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from numba.extending import overload

from ..compiling import JIT_OPTIONS, Record, compilable
from . import properties
from .layout import DENSITY, ENDS, ENTHALPY_ENDS, ENTROPY, TEMPERATURE, TO_GUESS, WORD
from .memory import blend_rows, float_at, header_at
from .splines import Four, rising_root, weighted_sum, weights_at
from .states import EDGE_TOLERANCE, Constants, State

_ENDS_SIZE = ENDS * WORD
_ENTHALPY_TOLERANCE = 1e3 * EDGE_TOLERANCE  # J/kg
_NAN = math.nan

_Function = TypeVar("_Function", bound=Callable[..., Any])


class TableIsobar(NamedTuple):
    pressure: float
    bubble_enthalpy: float
    dew_enthalpy: float
    bubble_temperature: float
    dew_temperature: float
    min_temperature: float
    min_enthalpy: float
    max_enthalpy: float
    table: int  # address of the header
    row: int  # address of the first of the four rows that are blended
    weights: Four


def _compiled_form_of(function: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """Make the decorated body what compiled code runs when it calls `function`."""

    def register(body: _Function) -> _Function:
        overload(function, jit_options=JIT_OPTIONS, strict=False)(lambda *_, **__: body)
        return body

    return register


@_compiled_form_of(properties.constants)
def _constants(fluid: Record) -> Constants:
    header = header_at(fluid.table_address)
    return Constants(
        header.critical_pressure,
        header.critical_temperature,
        header.critical_enthalpy,
        header.min_temperature,
        header.max_temperature,
        header.top_temperature,
        header.min_pressure,
        header.max_pressure,
        header.triple_pressure,
        header.molar_mass,
    )


@_compiled_form_of(properties.isobar)
def _isobar(fluid: Record, pressure: float) -> TableIsobar:
    table = fluid.table_address
    header = header_at(table)
    if pressure >= header.critical_pressure:
        band = header.supercritical
    elif pressure >= header.triple_pressure:
        band = header.subcritical
    else:
        band = header.below_triple
    row = table + header.subcritical.offset
    weights = (_NAN, _NAN, _NAN, _NAN)  # out of range they make all that is blended NaN
    if header.min_pressure <= pressure <= header.max_pressure:
        root = math.sqrt(math.sqrt(abs(math.log(pressure / header.critical_pressure))))
        position = (root - band.first_root) * band.cells_per_root
        cell = min(int(position), band.cells - 1)
        row = table + band.offset + cell * header.row_size
        weights = weights_at(position - cell)
    min_enthalpy, bubble_enthalpy, dew_enthalpy, max_enthalpy = blend_rows(
        row + ENTHALPY_ENDS * _ENDS_SIZE, header.row_size, weights
    )
    min_temperature, bubble_temperature, dew_temperature, _ = blend_rows(
        row + TEMPERATURE * _ENDS_SIZE, header.row_size, weights
    )
    return TableIsobar(
        float(pressure),
        bubble_enthalpy,
        dew_enthalpy,
        bubble_temperature,
        dew_temperature,
        min_temperature,
        min_enthalpy,
        max_enthalpy,
        table,
        row,
        weights,
    )


@compilable
def _column(side: Record, cells: int, share: float) -> tuple[int, float]:
    """The cell, and the position in it, at a share of the way from saturation to the side's end."""
    share = share if share > 0.0 else 0.0  # also for a NaN
    share = share if share < 1.0 else 1.0
    position = (math.sqrt(share + side.stretch * side.stretch) - side.stretch) * side.cells_per_root
    cell = min(int(position), cells - 1)
    return cell, position - cell


@compilable
def _single_phase(isobar: TableIsobar, enthalpy: float) -> tuple[int, Four]:
    """The address of the temperature's coefficients and their weights, NaN if out of range."""
    header = header_at(isobar.table)
    if enthalpy < isobar.bubble_enthalpy:
        side, border, end = header.liquid, isobar.bubble_enthalpy, isobar.min_enthalpy
        beyond = end - enthalpy
    else:
        side, border, end = header.vapour, isobar.dew_enthalpy, isobar.max_enthalpy
        beyond = enthalpy - end
    cell, position = _column(side, header.cells, (enthalpy - border) / (end - border))
    if not beyond <= _ENTHALPY_TOLERANCE:
        position = _NAN
    return isobar.row + side.offset + cell * WORD, weights_at(position)


@_compiled_form_of(properties.temperature_at)
def _temperature_at(isobar: TableIsobar, enthalpy: float) -> float:
    if isobar.bubble_enthalpy <= enthalpy <= isobar.dew_enthalpy:
        glide = isobar.dew_temperature - isobar.bubble_temperature
        if glide == 0.0:
            return isobar.bubble_temperature
        latent_heat = isobar.dew_enthalpy - isobar.bubble_enthalpy
        return isobar.bubble_temperature + glide * (enthalpy - isobar.bubble_enthalpy) / latent_heat
    address, weights = _single_phase(isobar, float(enthalpy))
    row_size = header_at(isobar.table).row_size
    return weighted_sum(blend_rows(address, row_size, isobar.weights), weights)


@compilable
def _state(isobar: TableIsobar, enthalpy: float) -> State:
    header = header_at(isobar.table)
    pressure, row_size, by_row = isobar.pressure, header.row_size, isobar.weights
    has_liquid = pressure >= header.triple_pressure
    if has_liquid and isobar.bubble_enthalpy <= enthalpy <= isobar.dew_enthalpy:
        quality = enthalpy - isobar.bubble_enthalpy
        if quality > 0.0:
            quality /= isobar.dew_enthalpy - isobar.bubble_enthalpy
        _, bubble_entropy, dew_entropy, _ = blend_rows(
            isobar.row + ENTROPY * _ENDS_SIZE, row_size, by_row
        )
        _, bubble_density, dew_flow_work, _ = blend_rows(
            isobar.row + DENSITY * _ENDS_SIZE, row_size, by_row
        )
        glide = isobar.dew_temperature - isobar.bubble_temperature
        temperature = isobar.bubble_temperature + quality * glide
        entropy = (1.0 - quality) * bubble_entropy + quality * dew_entropy
        volume = (1.0 - quality) / bubble_density + quality * dew_flow_work / pressure
        return State(pressure, temperature, enthalpy, entropy, 1.0 / volume, quality)
    if not has_liquid and 0.0 < isobar.dew_enthalpy - enthalpy <= _ENTHALPY_TOLERANCE:
        enthalpy = isobar.dew_enthalpy
    address, weights = _single_phase(isobar, enthalpy)
    temperature = weighted_sum(blend_rows(address, row_size, by_row), weights)
    if math.isnan(temperature):
        return State(pressure, _NAN, _NAN, _NAN, _NAN, _NAN)
    size = header.field_size
    entropy = weighted_sum(blend_rows(address + ENTROPY * size, row_size, by_row), weights)
    density = weighted_sum(blend_rows(address + DENSITY * size, row_size, by_row), weights)
    if enthalpy < isobar.bubble_enthalpy:
        return State(pressure, temperature, enthalpy, entropy, density, 0.0)
    return State(pressure, temperature, enthalpy, entropy, pressure / density, 1.0)


@compilable
def _enthalpy_where(isobar: TableIsobar, field: int, value: float) -> float:
    """The enthalpy at which the spline of TEMPERATURE or ENTROPY has `value`."""
    header = header_at(isobar.table)
    row_size, cells = header.row_size, header.cells
    coldest, bubble, dew, hottest = blend_rows(
        isobar.row + field * _ENDS_SIZE, row_size, isobar.weights
    )
    if not coldest - EDGE_TOLERANCE <= value <= hottest + EDGE_TOLERANCE:
        return _NAN
    if value < bubble:
        side, sign, share = header.liquid, -1.0, (value - bubble) / (coldest - bubble)
        border, end = isobar.bubble_enthalpy, isobar.min_enthalpy
    elif value > dew:
        side, sign, share = header.vapour, 1.0, (value - dew) / (hottest - dew)
        border, end = isobar.dew_enthalpy, isobar.max_enthalpy
    else:
        quality = (value - bubble) / (dew - bubble) if value > bubble else 0.0
        return (1.0 - quality) * isobar.bubble_enthalpy + quality * isobar.dew_enthalpy

    address = isobar.row + side.offset + field * header.field_size
    cell, position = _column(side, cells, share)
    guesses = address + row_size + TO_GUESS * header.field_size + cell * WORD
    cell = int(float_at(guesses) + position * (float_at(guesses + WORD) - float_at(guesses)))
    cell = min(cell, cells - 1)
    direction = 0  # the search never turns round, so it ends even where rounding makes a ripple
    while True:
        a, b, c, d = blend_rows(address + cell * WORD, row_size, isobar.weights)
        a, b, c, d = sign * (a - value), sign * (b - value), sign * (c - value), sign * (d - value)
        if a + 4.0 * b + c > 0.0 and cell > 0 and direction <= 0:
            direction = -1
        elif b + 4.0 * c + d < 0.0 and cell < cells - 1 and direction >= 0:
            direction = 1
        else:
            break
        cell += direction
    root = (cell + rising_root(a, b, c, d)) * (1.0 / side.cells_per_root)
    return border + (end - border) * root * (root + 2.0 * side.stretch)


@_compiled_form_of(properties.enthalpy_at)
def _enthalpy_at(isobar: TableIsobar, temperature: float) -> float:
    return _enthalpy_where(isobar, TEMPERATURE, float(temperature))


@_compiled_form_of(properties.state_ph)
def _state_ph(fluid: Record, pressure: float, enthalpy: float) -> State:
    line: Any = properties.isobar(fluid, float(pressure))
    return _state(line, float(enthalpy))


@_compiled_form_of(properties.state_ps)
def _state_ps(fluid: Record, pressure: float, entropy: float) -> State:
    line: Any = properties.isobar(fluid, float(pressure))
    return _state(line, _enthalpy_where(line, ENTROPY, float(entropy)))


@_compiled_form_of(properties.state_pt)
def _state_pt(fluid: Record, pressure: float, temperature: float) -> State:
    line: Any = properties.isobar(fluid, float(pressure))
    found = _state(line, _enthalpy_where(line, TEMPERATURE, float(temperature)))
    # The given temperature is returned to the bit, so that a limit it meets stays met.
    given = _NAN if math.isnan(found.temperature) else float(temperature)
    return State(found.pressure, given, found.enthalpy, found.entropy, found.density, found.quality)


@_compiled_form_of(properties.state_pq)
def _state_pq(fluid: Record, pressure: float, quality: float) -> State:
    header = header_at(fluid.table_address)
    line: Any = properties.isobar(fluid, float(pressure))
    enthalpy = _NAN
    if header.triple_pressure <= pressure < header.critical_pressure and 0.0 <= quality <= 1.0:
        enthalpy = (1.0 - quality) * line.bubble_enthalpy + quality * line.dew_enthalpy
    return _state(line, enthalpy)


@_compiled_form_of(properties.saturation_pressure)
def _saturation_pressure(fluid: Record, temperature: float) -> float:
    header = header_at(fluid.table_address)
    band, size = header.subcritical, header.row_size
    bubbles = fluid.table_address + band.offset + TEMPERATURE * _ENDS_SIZE + WORD
    low, high = 0, band.cells
    while True:  # bisection; the bubble temperature falls from row to row
        cell = (low + high) // 2
        address = bubbles + cell * size
        a, b = temperature - float_at(address), temperature - float_at(address + size)
        c = temperature - float_at(address + 2 * size)
        if cell == low:
            break
        if a + 4.0 * b + c > 0.0:
            high = cell
        else:
            low = cell
    d = temperature - float_at(address + 3 * size)
    if not (temperature < header.critical_temperature and b + 4.0 * c + d >= -6 * EDGE_TOLERANCE):
        return _NAN
    root = (cell + rising_root(a, b, c, d)) / band.cells_per_root
    pressure = header.critical_pressure * math.exp(-(root * root) * (root * root))
    if pressure >= header.critical_pressure:
        return _NAN
    return max(pressure, header.triple_pressure, header.min_pressure)
