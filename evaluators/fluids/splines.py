"""One cell of a uniform cubic B-spline, for compiled code. A position in a cell runs 0 to 1."""

from typing import TypeAlias

from ..compiling import compilable

Four: TypeAlias = tuple[float, float, float, float]

_SIXTH = 1.0 / 6.0
_ROOT_STEPS = 50  # enough for bisection alone
_ROOT_TOLERANCE = 1e-11  # of a cell


@compilable
def weights_at(position: float) -> Four:
    """How much each of the cell's four coefficients counts at `position`."""
    rest = 1.0 - position
    return (
        _SIXTH * rest * rest * rest,
        4.0 * _SIXTH - position * position * (1.0 - 0.5 * position),
        4.0 * _SIXTH - rest * rest * (1.0 - 0.5 * rest),
        _SIXTH * position * position * position,
    )


@compilable
def weighted_sum(coefficients: Four, weights: Four) -> float:
    a, b, c, d = coefficients
    weight_a, weight_b, weight_c, weight_d = weights
    return (a * weight_a + b * weight_b) + (c * weight_c + d * weight_d)


@compilable
def rising_root(a: float, b: float, c: float, d: float) -> float:
    """Where the cell with these coefficients rises through zero, or else its nearer end.

    Halley's method, which as a rule takes one step, inside a bracket for the flat cells at the
    critical point.
    """
    left, right = _SIXTH * (a + 4.0 * b + c), _SIXTH * (b + 4.0 * c + d)
    if not left < 0.0:
        return 0.0
    if not right > 0.0:
        return 1.0
    linear, square, cubic = 0.5 * (c - a), 0.5 * (a + c) - b, _SIXTH * (d - a) + 0.5 * (b - c)
    low, high = 0.0, 1.0
    position = left / (left - right)
    for _ in range(_ROOT_STEPS):
        value = left + position * (linear + position * (square + position * cubic))
        bend = square + 3.0 * cubic * position
        slope = linear + position * (square + bend)
        step = value * slope / (slope * slope - value * bend)
        error = abs(step * step * step) * (bend * bend + abs(cubic * slope))
        if error < _ROOT_TOLERANCE * slope * slope and low <= position - step <= high:
            return position - step
        if value < 0.0:
            low = position
        else:
            high = position
        position -= step
        if not low < position < high:
            position = 0.5 * (low + high)
    return position
