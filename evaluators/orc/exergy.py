"""Where the sources' exergy goes. The dead state is at the sink temperature."""

from ..compiling import Record, compilable
from ..equipment.exchangers import Exchanger, log_mean
from ..fluids import isobar, state_ph, state_pt
from .cycle import Cycle


@compilable
def _offered(fluid: Record, pressure: float, temperature: float, flow: float, dead: float) -> float:
    """The exergy [W] of a stream, which keeps its own pressure down to the dead state."""
    inlet = state_pt(fluid, pressure, temperature)
    coldest = max(dead, isobar(fluid, pressure).min_temperature)
    rest = state_pt(fluid, pressure, coldest)
    return flow * (inlet.enthalpy - rest.enthalpy - dead * (inlet.entropy - rest.entropy))


@compilable
def _given_up(fluid: Record, heater: Exchanger, flow: float, dead: float) -> float:
    """The exergy [W] that a source gives up in its heater."""
    hot = heater.hot
    inlet = state_ph(fluid, hot.line.pressure, hot.hot_end)
    outlet = state_ph(fluid, hot.line.pressure, hot.cold_end)
    return heater.duty - flow * dead * (inlet.entropy - outlet.entropy)


@compilable
def account_for_exergy(plant: Record, cycle: Cycle, result: Record) -> None:
    """Fill in the exergy metrics. With the net power they add up to the exergy supplied."""
    dead = plant.sink_temperature
    lost_work = cycle.flow * dead  # for each J/(kg K) that the working fluid's entropy rises
    supplied = _offered(
        plant.source_fluid, plant.source_pressure, plant.source_temperature, plant.source_flow, dead
    )
    from_source = _given_up(plant.source_fluid, cycle.evaporator, plant.source_flow, dead)
    from_coolant = 0.0
    if plant.coolant_flow > 0.0:
        supplied += _offered(
            plant.coolant_fluid,
            plant.coolant_pressure,
            plant.coolant_temperature,
            plant.coolant_flow,
            dead,
        )
    if cycle.preheater.duty > 0.0:
        from_coolant = _given_up(plant.coolant_fluid, cycle.preheater, plant.coolant_flow, dead)
    to_sink = cycle.condenser.duty * (1.0 - dead / log_mean(dead + plant.sink_glide, dead))

    pumped, recuperated = cycle.pump_outlet.entropy, cycle.preheater_inlet.entropy
    preheated, evaporated = cycle.evaporator_inlet.entropy, cycle.expander_inlet.entropy
    expanded, cooled = cycle.exhaust.entropy, cycle.condenser_inlet.entropy
    condensed = cycle.pump_inlet.entropy
    result.exergy_pump = lost_work * (pumped - condensed)
    result.exergy_recuperator = lost_work * (recuperated - pumped + cooled - expanded)
    result.exergy_preheater = (
        from_coolant - cycle.preheater.duty + lost_work * (preheated - recuperated)
    )
    result.exergy_evaporator = (
        from_source - cycle.evaporator.duty + lost_work * (evaporated - preheated)
    )
    result.exergy_expander = lost_work * (expanded - evaporated)
    result.exergy_condenser = cycle.condenser.duty - lost_work * (cooled - condensed) - to_sink
    result.exergy_cooling = to_sink + cycle.fan_power
    result.exergy_unused = supplied - from_source - from_coolant
    result.exergy_efficiency = result.net_power / supplied
