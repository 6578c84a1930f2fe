"""Importing CoolProp, which takes seconds, only when it is needed."""

import os
import sys
import threading
from typing import Any

# CoolProp spends most of its import on the saturation curves of all its fluids.
_SKIP_CURVES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_STANDARD_OUTPUT = 1

_lock = threading.Lock()
_quick = False
_without_curve: set[str] = set()


def prefer_quick_import(wanted: bool = True) -> None:
    """Import CoolProp six times as fast, by loading only the saturation curves that are used.

    Results of this package stay the same to the bit. Other users of CoolProp in the process get
    its older saturation solver, and standard output is shut while CoolProp loads, so this is for
    a program that owns its process.
    """
    global _quick
    _quick = wanted


def coolprop(fluid: str = "") -> Any:
    """CoolProp's module, ready for the fluid with this canonical name."""
    with _lock:
        if _quick and "CoolProp" not in sys.modules and _SKIP_CURVES not in os.environ:
            _import_without_curves()
        from CoolProp import CoolProp

        if fluid in _without_curve:
            overwrites = CoolProp.get_config_bool(CoolProp.OVERWRITE_FLUIDS)
            CoolProp.set_config_bool(CoolProp.OVERWRITE_FLUIDS, True)
            CoolProp.add_fluids_as_JSON("HEOS", CoolProp.get_fluid_param_string(fluid, "JSON"))
            CoolProp.set_config_bool(CoolProp.OVERWRITE_FLUIDS, overwrites)
            _without_curve.remove(fluid)
    return CoolProp


def _import_without_curves() -> None:
    # CoolProp announces the setting on standard output, where it would spoil a JSON document.
    output = os.dup(_STANDARD_OUTPUT)
    silence = os.open(os.devnull, os.O_WRONLY)
    os.environ[_SKIP_CURVES] = "1"
    try:
        os.dup2(silence, _STANDARD_OUTPUT)
        import CoolProp
    finally:
        del os.environ[_SKIP_CURVES]
        os.dup2(output, _STANDARD_OUTPUT)
        os.close(output)
        os.close(silence)
    _without_curve.update(CoolProp.__fluids__)
