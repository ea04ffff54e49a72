"""Exact arithmetic on what users write, so that 0.1 and 0.2 make 0.3."""

from __future__ import annotations

import functools
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Union

from ._errors import MisuseError, ModelError

Number = Union[int, float, Decimal, Fraction]
Exact = Union[int, Fraction]

# A double holds any decimal of so many digits. What lies past them is the noise of arithmetic, as in 3 * 0.1.
_DIGITS = 15


def is_number(given: object) -> bool:
    return isinstance(given, (int, float, Decimal, numbers.Real))


def exact(given: object) -> Exact:
    if isinstance(given, Fraction):
        return given
    if isinstance(given, (int, numbers.Integral)):
        return int(given)
    if isinstance(given, (float, Decimal, numbers.Real)):
        return _decimal(float(given))
    raise MisuseError(f"expected a number, but found {given!r}")


@functools.lru_cache(maxsize=4096)
def _decimal(number: float) -> Exact:
    if not math.isfinite(number):
        raise ModelError(f"expected a finite number, but found {number}")
    return int(number) if number.is_integer() else Fraction(f"{number:.{_DIGITS}g}")


def nearest(number: Exact) -> int | float:
    return number.numerator if number.denominator == 1 else float(number)


def unrounded(number: Exact) -> int | float:
    """For a weight or a limit, where rounding could make a plan pass or fail."""
    written = nearest(number)
    if isinstance(written, float) and Fraction(repr(written)) != number:
        raise ModelError(f"{number} is no short decimal: multiply both sides so that it is, or round it")
    return written
