"""The recompression Brayton cycle, which runs at its design point all year.

A stream crosses an exchanger at its inlet pressure, and takes any pressure drop at the outlet.
"""

import math
from typing import NamedTuple

from ..compiling import Record, compilable
from ..equipment import Exchanger, compress, cool, exchange, expand, largest_duty
from ..equipment.exchangers import Side, side_temperature
from ..fluids import Isobar, State, enthalpy_at, isobar, state_ph, state_pt
from ..genes import place
from ..solving import find_root

_ENTHALPY_TOLERANCE = 1e-3  # J/kg
_AIR_NODES = 12


class Cycle(NamedTuple):
    """The states in order of flow, with their numbers in the paper, and the powers [W]."""

    compressor_inlet: State  # 1
    compressor_outlet: State  # 2
    ltr_cold_outlet: State  # 3
    recompressor_outlet: State  # 10
    mixed: State  # 4
    heater_inlet: State  # 5
    turbine_inlet: State  # 6
    exhaust: State  # 7
    htr_hot_outlet: State  # 8
    ltr_hot_outlet: State  # 9
    ltr: Exchanger
    htr: Exchanger
    cooler: Exchanger
    compressor_power: float
    recompressor_power: float
    turbine_power: float
    heat_input: float


class _Recuperation(NamedTuple):
    """What is known of the recuperators before the enthalpy between them is."""

    plant: Record
    design: Record
    ltr_hot: Isobar
    ltr_cold: Isobar
    htr_hot: Isobar
    htr_cold: Isobar
    compressed: float
    exhaust: float


@compilable
def decode(plant: Record, genes: Record, design: Record) -> None:
    design.pressure_ratio = place(
        genes.pressure_ratio, math.nan, plant.max_pressure / design.low_pressure
    )


@compilable
def compressor_efficiency(plant: Record, design: Record) -> float:
    """The user's, or else eq. 30."""
    if math.isnan(plant.compressor_efficiency):
        return 0.91 - (design.pressure_ratio - 1.0) / 300.0
    return plant.compressor_efficiency


@compilable
def turbine_efficiency(plant: Record, design: Record) -> float:
    """The user's, or else eq. 33."""
    if math.isnan(plant.turbine_efficiency):
        return 0.9 - (design.pressure_ratio - 1.0) / 250.0
    return plant.turbine_efficiency


@compilable
def _low_loop(between: float, known: _Recuperation) -> tuple[State, State, float]:
    """The LTR's hot outlet, the recompressor's outlet, and the enthalpy after the mixer."""
    plant, design = known.plant, known.design
    recovered = design.ltr_effectiveness * largest_duty(
        known.ltr_hot, between, known.ltr_cold, known.compressed, design.split, 0.0
    )
    pressure = known.ltr_hot.pressure * (1.0 - plant.recuperator_pressure_drop)
    cooled = state_ph(plant.working_fluid, pressure, between - recovered)
    recompressed = compress(
        plant.working_fluid, cooled, known.htr_cold.pressure, compressor_efficiency(plant, design)
    )
    mixed = design.split * known.compressed + recovered
    return cooled, recompressed, mixed + (1.0 - design.split) * recompressed.enthalpy


@compilable
def _htr_mismatch(between: float, known: _Recuperation) -> float:
    """The HTR's hot outlet, less the enthalpy `between` the recuperators that was assumed."""
    _, _, mixed = _low_loop(between, known)
    most = largest_duty(known.htr_hot, known.exhaust, known.htr_cold, mixed, 1.0, 0.0)
    return known.exhaust - known.design.htr_effectiveness * most - between


@compilable
def _air_cooler(plant: Record, hot: Side, duty: float) -> Exchanger:
    """The cooler, whose air warms by a set share of the most that it could without crossing."""
    most = math.inf
    for node in range(1, _AIR_NODES + 1):
        share = node / _AIR_NODES
        most = min(most, (side_temperature(hot, share) - plant.cooler_air) / share)
    rise = plant.air_warming_share * max(most, 0.0)
    return cool(hot, duty, plant.cooler_air, plant.cooler_air + rise)


@compilable
def solve_cycle(plant: Record, design: Record, limits: Record) -> Cycle | None:
    """The cycle; None, with the reason in `limits`, if there is none."""
    fluid, flow, split = plant.working_fluid, design.co2_flow, design.split
    kept = 1.0 - plant.recuperator_pressure_drop
    top = design.low_pressure * design.pressure_ratio
    turbine_pressure = top * kept * kept * (1.0 - plant.heater_pressure_drop)
    exhaust_pressure = design.low_pressure / (kept * kept * (1.0 - plant.cooler_pressure_drop))
    limits.top_pressure = top - plant.max_pressure
    limits.expansion = 1.0 - turbine_pressure / exhaust_pressure + 1e-6
    if limits.expansion > 0.0:
        return None

    compressor_inlet = state_pt(fluid, design.low_pressure, design.compressor_inlet_temperature)
    compressed = compress(fluid, compressor_inlet, top, compressor_efficiency(plant, design))
    turbine_inlet = state_pt(fluid, turbine_pressure, design.turbine_inlet_temperature)
    exhaust = expand(fluid, turbine_inlet, exhaust_pressure, turbine_efficiency(plant, design))
    limits.hot_exhaust = compressed.temperature - exhaust.temperature + 1e-3
    if not limits.hot_exhaust <= 0.0:
        return None

    known = _Recuperation(
        plant,
        design,
        isobar(fluid, exhaust_pressure * kept),
        isobar(fluid, top),
        isobar(fluid, exhaust_pressure),
        isobar(fluid, top * kept),
        compressed.enthalpy,
        exhaust.enthalpy,
    )
    coldest = enthalpy_at(known.htr_hot, compressed.temperature)
    if plant.recuperator_pressure_drop > 0.0:
        coldest = compressor_inlet.enthalpy  # throttling can cool the HTR's cold inlet
    between = find_root(_htr_mismatch, known, coldest, exhaust.enthalpy, _ENTHALPY_TOLERANCE)
    if math.isnan(between):
        return None
    ltr_hot_outlet, recompressed, mixed = _low_loop(between, known)
    ltr_duty, htr_duty = between - ltr_hot_outlet.enthalpy, exhaust.enthalpy - between
    preheated, recuperated = compressed.enthalpy + ltr_duty / split, mixed + htr_duty
    rejected = ltr_hot_outlet.enthalpy - compressor_inlet.enthalpy
    limits.heat_uptake = recuperated - turbine_inlet.enthalpy + 1.0
    if not limits.heat_uptake <= 0.0:
        return None

    ltr = exchange(
        Side(known.ltr_hot, ltr_hot_outlet.enthalpy, between, False),
        Side(known.ltr_cold, compressed.enthalpy, preheated, False),
        flow * ltr_duty,
    )
    htr = exchange(
        Side(known.htr_hot, between, exhaust.enthalpy, False),
        Side(known.htr_cold, mixed, recuperated, False),
        flow * htr_duty,
    )
    cooled = Side(
        isobar(fluid, ltr_hot_outlet.pressure),
        compressor_inlet.enthalpy,
        ltr_hot_outlet.enthalpy,
        False,
    )
    return Cycle(
        compressor_inlet,
        compressed,
        state_ph(fluid, top * kept, preheated),
        recompressed,
        state_ph(fluid, top * kept, mixed),
        state_ph(fluid, top * kept * kept, recuperated),
        turbine_inlet,
        exhaust,
        state_ph(fluid, exhaust_pressure * kept, between),
        ltr_hot_outlet,
        ltr,
        htr,
        _air_cooler(plant, cooled, split * flow * rejected),
        split * flow * (compressed.enthalpy - compressor_inlet.enthalpy),
        (1.0 - split) * flow * (recompressed.enthalpy - ltr_hot_outlet.enthalpy),
        flow * (turbine_inlet.enthalpy - exhaust.enthalpy),
        flow * (turbine_inlet.enthalpy - recuperated),
    )
