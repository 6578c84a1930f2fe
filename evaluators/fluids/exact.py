"""The exact backend: CoolProp's flashes, checked, and solved again where they fail."""

import math
import threading
from functools import lru_cache
from typing import Any, NamedTuple

from .catalogue import canonical_name
from .equation import Equation, NotConvergedError, Point, Quantity
from .library import coolprop
from .states import EDGE_TOLERANCE, State, out_of_range

_NEAR_CRITICAL = 0.2  # as a share of the critical pressure: where a flash is not trusted as it is
_NOWHERE = Point(math.nan, math.nan, math.nan, math.nan)


class ExactIsobar(NamedTuple):
    pressure: float
    bubble_enthalpy: float
    dew_enthalpy: float
    bubble_temperature: float
    dew_temperature: float
    min_temperature: float
    fluid: "ExactFluid"
    bubble: Point
    dew: Point


class ExactFluid(threading.local):
    """A fluid on CoolProp. Each thread that uses it gets CoolProp states of its own."""

    def __init__(self, name: str, backend: str) -> None:
        self.name, self.backend = name, backend
        self._library = coolprop(name)
        self._equation = Equation(name)
        self._state = self._library.AbstractState(backend, name)
        self.constants = self._equation.constants
        # A model returns to its few pressures again and again.
        self.isobar = lru_cache(maxsize=16)(self._isobar)

    def __reduce__(self) -> tuple[Any, ...]:
        return exact_fluid, (self.name, self.backend)

    def __repr__(self) -> str:
        return f"exact_fluid({self.name!r}, {self.backend!r})"

    def _isobar(self, pressure: float) -> ExactIsobar:
        pressure = float(pressure)
        bubble, dew, coldest = _NOWHERE, _NOWHERE, math.nan
        if self.constants.min_pressure <= pressure <= self.constants.max_pressure:
            try:
                bubble, dew = self._equation.phase_borders(pressure)
                coldest = min(self._equation.min_temperature(pressure), bubble.temperature)
            except (NotConvergedError, ValueError):
                pass
        ends = bubble.enthalpy, dew.enthalpy, bubble.temperature, dew.temperature
        return ExactIsobar(pressure, *ends, coldest, self, bubble, dew)

    def state(self, pressure: float, given: Quantity, value: float) -> State:
        """The state at `pressure` where `given` has `value`."""
        line = self.isobar(pressure)
        point, quality = self.point(line, given, value, polish=True)
        if math.isnan(point.temperature):
            return out_of_range(line.pressure)
        return State(line.pressure, *point, quality)._replace(**{given: float(value)})

    def point(
        self, line: ExactIsobar, given: Quantity, value: float, *, polish: bool = False
    ) -> tuple[Point, float]:
        """A point and its quality. Unpolished, it has a flash's precision: about 1e-9."""
        at_bubble, at_dew = getattr(line.bubble, given), getattr(line.dew, given)
        if not math.isfinite(value + at_bubble):
            return _NOWHERE, math.nan
        if at_bubble < value < at_dew:
            quality = (value - at_bubble) / (at_dew - at_bubble)
            return _mixture(line, quality), quality
        is_liquid = value <= at_bubble and line.pressure >= self.constants.triple_pressure
        point = self._single_phase(line, is_liquid, given, float(value), polish)
        return point, 0.0 if is_liquid else 1.0

    def saturated(self, pressure: float, quality: float) -> State:
        fixed = self.constants
        if fixed.triple_pressure <= pressure < fixed.critical_pressure and 0.0 <= quality <= 1.0:
            line = self.isobar(pressure)
            if not math.isnan(line.bubble_enthalpy):
                return State(line.pressure, *_mixture(line, quality), float(quality))
        return out_of_range(float(pressure))

    def saturation_pressure(self, temperature: float) -> float:
        fixed = self.constants
        if not fixed.min_temperature - EDGE_TOLERANCE <= temperature < fixed.critical_temperature:
            return math.nan
        try:
            pressure = self._equation.bubble_pressure(max(temperature, fixed.min_temperature))
        except ValueError:
            return math.nan
        return pressure if fixed.min_pressure <= pressure < fixed.critical_pressure else math.nan

    def _in_range(self, line: ExactIsobar, temperature: float) -> bool:
        hottest = self.constants.top_temperature
        return line.min_temperature - EDGE_TOLERANCE <= temperature <= hottest + EDGE_TOLERANCE

    def _single_phase(
        self, line: ExactIsobar, is_liquid: bool, given: Quantity, value: float, polish: bool
    ) -> Point:
        border = line.bubble if is_liquid else line.dew
        if value == getattr(border, given):
            return border
        if given == "temperature" and not self._in_range(line, value):
            return _NOWHERE
        try:
            point = self._flash(line.pressure, given, value, polish)
            denser = point.density > border.density
            colder = point.temperature < border.temperature
            if denser == colder == is_liquid and self._in_range(line, point.temperature):
                return point
        except (ValueError, RuntimeError, NotConvergedError):
            self._state.unspecify_phase()  # a failed flash can leave its trial phase imposed
        try:
            point = self._solve(line, border, is_liquid, given, value)
        except NotConvergedError:
            return _NOWHERE
        return point if self._in_range(line, point.temperature) else _NOWHERE

    def _flash(self, pressure: float, given: Quantity, value: float, polish: bool) -> Point:
        state, library = self._state, self._library
        if given == "enthalpy":
            state.update(library.HmassP_INPUTS, value, pressure)
        elif given == "entropy":
            state.update(library.PSmass_INPUTS, pressure, value)
        else:
            state.update(library.PT_INPUTS, pressure, value)
        doubtful = abs(pressure / self.constants.critical_pressure - 1.0) < _NEAR_CRITICAL
        if self.backend == "HEOS" and (polish or doubtful):
            return self._equation.solve(pressure, given, value, state.rhomass(), state.T())
        return Point(state.T(), state.hmass(), state.smass(), state.rhomass())

    def _solve(
        self, line: ExactIsobar, border: Point, is_liquid: bool, given: Quantity, value: float
    ) -> Point:
        """Follow the isobar from the phase border, unless `value` lies past the range's end."""
        follow = self._equation.follow
        if given != "temperature":
            limit = line.min_temperature if is_liquid else self.constants.top_temperature
            end = follow(line.pressure, border, "temperature", limit)
            low, high = sorted((getattr(border, given), getattr(end, given)))
            slack = 1e-6 * (high - low + 1.0)
            if not low - slack <= value <= high + slack:
                return _NOWHERE
        return follow(line.pressure, border, given, value)


def _mixture(line: ExactIsobar, quality: float) -> Point:
    bubble, dew = line.bubble, line.dew
    liquid = 1.0 - quality
    return Point(
        bubble.temperature + quality * (dew.temperature - bubble.temperature),
        liquid * bubble.enthalpy + quality * dew.enthalpy,
        liquid * bubble.entropy + quality * dew.entropy,
        1.0 / (liquid / bubble.density + quality / dew.density),
    )


_fluids: dict[tuple[str, str], ExactFluid] = {}


def exact_fluid(name: str, backend: str = "HEOS") -> ExactFluid:
    """The `fluid` argument for interpreted models. Threads may share it; it can be pickled."""
    key = canonical_name(name), backend
    if key not in _fluids:
        _fluids[key] = ExactFluid(*key)
    return _fluids[key]
