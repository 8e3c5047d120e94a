"""Argument checks. Every message names the argument, its value and what is allowed."""

import math
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"


def integer(name: str, value: object, low: int, high: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= low and (high is None or number <= high):
            return number
    allowed = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise ValueError(f"{name} must be an integer {allowed}, got {name}={value!r}.")


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return `value` as a float, if it is finite and above zero. With `or_zero`, zero will do too."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
            if math.isfinite(number) and (number > 0 or (or_zero and number == 0)):
                return number
    allowed = "of at least 0" if or_zero else "above 0"
    raise ValueError(f"{name} must be a finite number {allowed}, got {name}={value!r}.")


def flag(name: str, value: object) -> bool:
    """Return `value`, if it is True or False."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ValueError(f"{name} must be True or False, got {name}={value!r}.")


def within(size: int, limit: int, what: str, instead: str) -> None:
    """Refuse a request for `size` of `what` that exceeds `limit`, and say what to do instead."""
    if size > limit:
        raise ValueError(f"This needs {count(size)} {what}, above the limit of {limit:,}. {instead}")


def finite(name: str, values: ArrayLike) -> np.ndarray:
    """Return `values` as an array of floats, if each is a finite real number."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"values of type {array.dtype}")
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers, got: {error}.") from None
    if not np.isfinite(array).all():
        bad = array[~np.isfinite(array)]
        value = "NaN" if np.isnan(bad[0]) else bad[0]
        raise ValueError(f"{name} must hold finite numbers, got {value} ({bad.size:,} not finite in all).")
    return array


def vector(name: str, values: ArrayLike, length: int, each: str, *, stack: bool = False) -> np.ndarray:
    """Return `length` finite floats, one for `each`. With `stack`, leading axes are allowed."""
    array = finite(name, values)
    if array.shape[-1:] != (length,) or (array.ndim > 1 and not stack):
        raise ValueError(
            f"{name} must hold {count(length)} values, one for each {each}, got shape {array.shape}."
        )
    return array


def row_weights(sample_weight: ArrayLike, n: int) -> np.ndarray:
    """Return the weights of n rows, scaled so that the largest is 1 and no sum of them overflows."""
    weights = vector("sample_weight", sample_weight, n, "row of X")
    if weights.min() < 0 or weights.max() == 0:
        raise ValueError(
            f"sample_weight must be at least 0 and not all zero, got a weight of {weights.min()}."
        )
    return weights / weights.max()


def generator(rng: Seed) -> np.random.Generator:
    """Return the Generator that `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a seed of at least 0 or a NumPy Generator, got rng={rng!r}.") from None


def count(size: int) -> str:
    """A whole number of any size, for a message."""
    return f"{size:,}" if size < 10**15 else f"{Decimal(size):.2e}"
