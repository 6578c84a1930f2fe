"""Declared units: from them to the evaluators' SI, and from what users type to them.

Inside the evaluators a year and a unit of money each count as 1. The declared unit `K` is a
temperature difference; a temperature is declared in `degC`.
"""

import functools
import math
import re
from typing import Any

from .errors import InputError, shown

_CURRENCY_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP"}
_CURRENCY = re.compile(r"(?<![A-Za-z])([kM]?)(EUR|USD|NOK|GBP|CHF|SEK|DKK|CAD|AUD|JPY|CNY|INR)\b")
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6}
_QUANTITY = re.compile(r"([-+]?(?:\d[\d_]*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.S)
_UNIT_TEXT = re.compile(r"(?:[^\W\d]|[ %°/*·()]|\^?-?\d(?![\d^*]))*")
_LONGEST_UNIT = 40

# Loading pint takes longer than a search, so the bundled plants' units are spelt out.
SI_FACTORS = {
    **dict.fromkeys(["", "1", "K", "kg", "kg/s", "m", "m2", "m3", "g/L", "W/m2", "W/(m2*K)"], 1.0),
    **dict.fromkeys(["1/m3", "1/m2", "1/kg", "kg/kg"], 1.0),
    **dict.fromkeys(["kW", "kW/K", "kW/(m3*K)", "kJ/kg", "t"], 1e3),
    **dict.fromkeys(["kWh", "kWh/kg"], 3.6e6),
    "bar": 1e5,
    "MW": 1e6,
    "MWh": 3.6e9,
    "1/kWh": 1 / 3.6e6,
    "1/MWh": 1 / 3.6e9,
    "m3/MJ": 1e-6,
    "h": 3600.0,
    "d": 86_400.0,
    "L/d": 1e-3 / 86_400.0,
    "t/d": 1e3 / 86_400.0,
    "1/t": 1e-3,
    "1/h": 1 / 3600.0,
    "min": 60.0,
    "1/kW": 1e-3,
    "1/d": 1 / 86_400.0,
    "1/(d*K)": 1 / 86_400.0,
    "L/g": 1.0,
    "kg/m3": 1.0,
    "kWh/m3": 3.6e6,
    "kJ/(kg*K)": 1e3,
    "kWh/m2": 3.6e6,
    "m3/h": 1 / 3600.0,
    "MJ/kg": 1e6,
    "W/(m*K)": 1.0,
    "Pa*s": 1.0,
    "mm": 1e-3,
}


@functools.cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("@alias year = y")
    registry.define("@alias bar = bara")
    registry.define("barg = bar; offset: 1.01325")
    registry.define("psig = psi; offset: 14.6959488")
    return registry


def _pint_unit(text: str) -> Any:
    text = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", text.replace("²", "2").replace("³", "3"))
    return _registry().parse_units("1" + text if text.startswith("/") else text)


def _without_money(unit: str) -> tuple[str, str, float]:
    """The unit with 1 in place of its currency, that currency, and the size of its prefix."""
    for sign, code in _CURRENCY_SIGNS.items():
        unit = unit.replace(sign, code)
    found = _CURRENCY.search(unit)
    if not found:
        return unit, "", 1.0
    return unit.replace(found[0], "1", 1), found[2], _PREFIXES[found[1]]


@functools.cache
def to_si(unit: str) -> tuple[float, float]:
    """The factor and offset that take a value in a declared unit to SI."""
    if unit == "degC":
        return 1.0, 273.15
    plain, _, prefix = _without_money(unit)
    plain = re.sub(r"^[A-Z]{3}\b", "1", plain)  # a currency of the user's own
    plain = re.sub(r"\byear\b", "1", plain).removesuffix("/1")
    if plain in SI_FACTORS:
        return prefix * SI_FACTORS[plain], 0.0
    try:
        return prefix * (1.0 * _pint_unit(plain)).to_base_units().magnitude, 0.0
    except Exception as error:  # pint raises many kinds
        raise InputError(f"The declared unit {unit!r} is not one that pint knows.") from error


def _spelling(unit: str) -> str:
    unit = unit.replace("º", "°").replace("℃", "°C").replace("² ", "2 ")
    unit = re.sub(r"(?i)(?:°\s*|\bdeg\s*)([cf])\b", lambda found: "deg" + found[1].upper(), unit)
    unit = re.sub(r"(?i)\s*\bper\b\s*", "/", unit).replace("²", "2").replace("³", "3")
    return {"C": "degC", "F": "degF", "-": ""}.get(unit, unit)


def convert(number: float, given: str, unit: str, name: str) -> float:
    """`number` in the unit `given`, in the declared `unit` of the key `name`."""
    if given == unit:
        return number
    source, currency, prefix = _without_money(_spelling(given))
    target, own_currency, own_prefix = _without_money(unit)
    mend = f"Give it in {unit}, or a unit of that kind." if unit else "Give a plain number."
    if currency and own_currency and currency != own_currency:
        raise InputError(f"{name}: money is in {own_currency} here, not {currency}. {mend}")
    if unit == "K":
        source = re.sub(r"^deg([CF])$", r"delta_deg\1", source)
    if target.endswith("/year") and not re.search(r"/\s*(y|yr|year|a)$", source):
        # "8000 h" and "3 %" mean a year; "2 t/d" is left to pint.
        per_year = target.removesuffix("/year")
        target = per_year if "/" not in source and (source != "%" or per_year == "1") else target
    try:
        if len(source) > _LONGEST_UNIT or not _UNIT_TEXT.fullmatch(source):
            raise ValueError(source)
        quantity = _registry().Quantity(number, _pint_unit(source))
    except Exception as error:
        raise InputError(f"{name}: the unit {shown(given)} is not known. {mend}") from error
    try:
        value = quantity.to(_pint_unit(target)).magnitude * prefix / own_prefix
    except Exception as error:
        raise InputError(f"{name}: {shown(given)} is the wrong kind of unit. {mend}") from error
    if (currency and not own_currency) or (own_currency and source == "%"):
        raise InputError(f"{name}: {shown(given)} is the wrong kind of unit. {mend}")
    return float(f"{value:.14g}")


def read_number(value: object, unit: str, name: str) -> float:
    """A finite number in the declared `unit`, from a bare number or a text like "10.8 t/h"."""
    example = (
        f'a number in {unit}, or a text with a unit, like "2.5 {unit}"' if unit else "a number"
    )
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        value = f"{value.magnitude!r} {value.units:~C}"
    found = _QUANTITY.fullmatch(value.strip().replace("−", "-")) if isinstance(value, str) else None
    if found:
        digits, given = found.groups()
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
            raise InputError(
                f"{name}: {shown(value)} could be {digits.replace(',', '')} or "
                f"{digits.replace(',', '.')}. Write the one you mean."
            )
        number = float(digits.replace(",", ".").replace("_", ""))
        if given and math.isfinite(number):
            number = convert(number, given, unit, name)
    elif isinstance(value, bool | str) or not hasattr(value, "__float__"):
        raise InputError(f"{name}: {shown(value)} is not a number. Give {example}.")
    else:
        try:
            number = float(value)
        except (OverflowError, TypeError):
            number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name}: {shown(value)} is not a finite number. Give {example}.")
    return number
