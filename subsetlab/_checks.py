"""Argument checks. Every message names the argument, its value and what is allowed."""

import math
from decimal import Decimal
from numbers import Integral, Real


def integer(name: str, value: object, low: int, high: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if whole and low <= int(value) <= (math.inf if high is None else high):  # type: ignore[call-overload]
        return int(value)  # type: ignore[call-overload]
    allowed = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise ValueError(f"{name} must be an integer {allowed}, got {name}={value!r}.")


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return `value` as a float, if it is finite and above zero."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (or_zero and number == 0)):
            return number
    allowed = "of at least 0" if or_zero else "above 0"
    raise ValueError(f"{name} must be a finite number {allowed}, got {name}={value!r}.")


def within(size: int, limit: int, what: str, instead: str) -> None:
    """Refuse a request for `size` of `what` that exceeds `limit`, and say what to do instead."""
    if size > limit:
        count = f"{size:,}" if size < 10**15 else f"{Decimal(size):.2e}"
        raise ValueError(f"This needs {count} {what}, above the limit of {limit:,}. {instead}")
