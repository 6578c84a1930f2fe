"""The discharge unit: a pump, then turbine stages of equal pressure ratio, each after a heater."""

from typing import NamedTuple

from ..compiling import Record, compilable
from ..equipment.machines import compress, expand
from ..fluids import State, state_pq, state_pt
from .cold_store import cold_store, duty_below


class Turbine(NamedTuple):
    inlet: State
    exhaust: State


@compilable
def pumped_liquid(plant: Record) -> tuple[State, State]:
    """The liquid before and after the pump."""
    liquid = state_pq(plant.gas, plant.flash_pressure, 0.0)
    return liquid, compress(plant.gas, liquid, plant.discharge_pressure, plant.pump_efficiency)


@compilable
def turbine(plant: Record, number: int) -> Turbine:
    """A stage, counted from 0."""
    ratio = (plant.ambient_pressure / plant.discharge_pressure) ** (1.0 / plant.turbine_stages)
    inlet = state_pt(plant.gas, plant.discharge_pressure * ratio**number, plant.turbine_temperature)
    return Turbine(
        inlet, expand(plant.gas, inlet, inlet.pressure * ratio, plant.turbine_efficiency)
    )


@compilable
def prepare(plant: Record) -> None:
    """Per kg of liquid: the net work, the heat needed, and any cold that the store lacks."""
    liquid, pumped = pumped_liquid(plant)
    work, outlet = liquid.enthalpy - pumped.enthalpy, pumped
    for number in range(plant.turbine_stages):
        inlet, outlet = turbine(plant, number)
        work += inlet.enthalpy - outlet.enthalpy
    plant.net_discharge_work = work
    evaporated = state_pt(plant.gas, plant.discharge_pressure, plant.ambient_temperature)
    pump_work = pumped.enthalpy - liquid.enthalpy
    plant.discharge_heat = work + pump_work + outlet.enthalpy - evaporated.enthalpy

    store, shortfall = cold_store(plant, 1.0), 0.0
    for medium in store:
        offered = state_pt(plant.gas, pumped.pressure, medium.warmest).enthalpy - pumped.enthalpy
        shortfall = max(shortfall, duty_below(store, medium.warmest) - max(offered, 0.0))
    plant.cold_shortfall = shortfall
