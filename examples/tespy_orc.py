"""A slow plain-Python plant: a TESPy network of a geothermal ORC. Needs the `tespy` extra."""

import logging

from tespy.components import CycleCloser, MovingBoundaryHeatExchanger, Pump, Sink, Source, Turbine
from tespy.connections import Connection
from tespy.networks import Network

from thermofront.evaluators.economics import (
    appraise,
    exchanger_cost,
    price,
    pump_cost,
    turbine_cost,
)
from thermofront.evaluators.fluids import saturation_pressure, state_pt
from thermofront.problems import FluidChoice, Limit, Metric, PlantProblem, Real, cost_basis

logging.getLogger("TESPyLogger").setLevel(logging.CRITICAL)


def model(plant, design, result):
    """A new network for each design, so that no result depends on the design before it."""
    pump, turbine, closer = Pump("pump"), Turbine("turbine"), CycleCloser("closer")
    evaporator = MovingBoundaryHeatExchanger("evaporator")
    condenser = MovingBoundaryHeatExchanger("condenser")
    liquid = Connection(closer, "out1", pump, "in1")
    vapour = Connection(evaporator, "out2", turbine, "in1")
    brine = Connection(Source("well"), "out1", evaporator, "in1")
    spent_brine = Connection(evaporator, "out1", Sink("reinjection"), "in1")
    water = Connection(Source("tower"), "out1", condenser, "in2")
    warm_water = Connection(condenser, "out2", Sink("tower return"), "in1")
    network = Network(iterinfo=False)
    network.add_conns(
        liquid,
        Connection(pump, "out1", evaporator, "in2"),
        vapour,
        Connection(turbine, "out1", condenser, "in1"),
        Connection(condenser, "out1", closer, "in1"),
        brine,
        spent_brine,
        water,
        warm_water,
    )

    # TESPy and the model's records are both in SI units.
    low = saturation_pressure(design.fluid, design.condensing)
    high = saturation_pressure(design.fluid, design.evaporating)
    pump.set_attr(eta_s=0.7)
    turbine.set_attr(eta_s=0.8)
    evaporator.set_attr(pr1=1, pr2=1)
    condenser.set_attr(pr1=1, pr2=1)
    liquid.set_attr(fluid={design.fluid.name: 1}, p=low, x=0)
    vapour.set_attr(p=high, h=state_pt(design.fluid, high, design.evaporating + 2).enthalpy)
    brine.set_attr(fluid={"Water": 1}, p=10e5, T=plant.brine_temperature, m=plant.brine_flow)
    spent_brine.set_attr(T=design.reinjection)
    water.set_attr(fluid={"Water": 1}, p=2e5, T=288.15)
    warm_water.set_attr(T=298.15)
    network.solve("design", print_results=False)
    network.assert_convergence()  # an exception makes this design infeasible, and is counted

    result.limits.pinch = 3 - min(evaporator.td_pinch.val_SI, condenser.td_pinch.val_SI)
    if result.limits.pinch >= 3:
        return
    result.net_power = -turbine.P.val_SI - pump.P.val_SI
    investment = price(plant, turbine_cost(-turbine.P.val_SI, False))
    investment += price(plant, pump_cost(pump.P.val_SI, high, False))
    investment += price(plant, exchanger_cost(evaporator.UA.val_SI / plant.u, high, False))
    investment += price(plant, exchanger_cost(condenser.UA.val_SI / plant.u, low, False))
    sales = result.net_power * plant.hours * plant.electricity_price
    appraise(plant, result, investment, sales, 0.03 * investment)


class TespyOrc(PlantProblem):
    """Geothermal ORC, solved by TESPy."""

    model = staticmethod(model)
    compiled = False
    headline = ("net_power",)
    variables = (
        FluidChoice("fluid", "IsoButane", ("IsoButane", "n-Butane"), "Working fluid"),
        Real("evaporating", 95, "degC", "Evaporating temperature", search=(70, 120)),
        Real("condensing", 33, "degC", "Condensing temperature", search=(26, 45)),
        Real("reinjection", 85, "degC", "Brine at the outlet", search=(60, 110)),
    )
    parameters = (
        Real("brine_temperature", 150, "degC", "Brine at the well", max=175),
        Real("brine_flow", 30, "kg/s", "Flow of brine", above=0),
        Real("u", 1000, "W/(m2*K)", "Heat transfer coefficient", above=0),
        Real("hours", 8000, "h/year", "Hours at full load", above=0, max=8784),
        Real("electricity_price", 150, "EUR/MWh", "Price of the electricity sold", min=0),
        *cost_basis("EUR", cost_index=797.9, exchange_rate=0.92),
    )
    metrics = (Metric("net_power", "kW", "max", "Turbine less pump"),)
    limits = (Limit("pinch", "K", "Both exchangers keep 3 K", scale=10),)
