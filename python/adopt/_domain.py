"""The values that a variable may take."""

from __future__ import annotations

import functools
import hashlib
import math
import numbers
from typing import Iterable, Union

from ._errors import ModelError
from ._numbers import Exact, exact

Value = Union[int, float, str, bool]


class Domain:
    """Distinct values, with how a file spells each."""

    def __init__(self, values: tuple[Value, ...]) -> None:
        self.values = values
        self.places = {value: place for place, value in enumerate(values)}
        self.keys = [value if isinstance(value, str) else repr(value) for value in values]
        if not values or len(self.places) < len(values) or len(set(self.keys)) < len(values):
            raise ModelError("it needs one value or more, and no two that are equal or look alike, as 1, True and '1' do")
        self.words = ["'" + value.replace("'", "''") + "'" if isinstance(value, str) else repr(value) for value in values]
        self.is_numeric = not any(isinstance(value, str) for value in values)
        # Owners' parts then agree on what a domain's name means.
        self.name = "d_" + hashlib.sha256(repr(values).encode()).hexdigest()[:12]

    @functools.cached_property
    def numbers(self) -> list[Exact]:
        return [exact(value) for value in self.values]

    def place(self, value: object) -> int:
        try:
            return self.places[value]  # type: ignore[index]
        except (KeyError, TypeError):
            shown = ", ".join(map(repr, self.values[:8])) + ", ..." * (len(self.values) > 8)
            raise ModelError(f"{value!r} is not among its values: {shown}") from None


def plain_values(given: Iterable[object]) -> tuple[Value, ...]:
    """Also takes the numbers of NumPy and the like."""
    if isinstance(given, (str, set, frozenset)) or not isinstance(given, Iterable):
        raise ModelError(f"its values must be a list or a range, not {type(given).__name__}")
    return tuple(map(_plain, given))


def _plain(value: object) -> Value:
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, (int, numbers.Integral)):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return float(value)
    raise ModelError(f"a value must be a finite number, a string or a boolean, not {value!r}")
