"""Variables, linear expressions on them, and comparisons of those."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NoReturn, Union

from ._domain import Domain, Value
from ._errors import MisuseError, ModelError
from ._numbers import Exact, Number, exact, is_number

Operand = Union["Expression", Number]


@dataclass
class Term:
    """What one variable adds: a factor times its value, and a weight for some of its values, by their places."""

    factor: Exact = 0
    weights: dict[int, Exact] = field(default_factory=dict)

    def at(self, domain: Domain, place: int) -> Exact:
        weight = self.weights.get(place, 0)
        return weight + self.factor * domain.numbers[place] if self.factor else weight


class _Symbolic:
    """Has no value until the problem is solved."""

    __slots__ = ()
    __array_ufunc__ = None  # so that NumPy's numbers leave an operator to us

    def __bool__(self) -> NoReturn:
        raise MisuseError(
            "this has no truth value before the solve, so it cannot stand in a chained comparison, or with if, and, or, not, min or max: "
            "give require() each comparison, as in require(2 <= x, x <= 5), or use add_table()"
        )


class Expression(_Symbolic):
    """A constant plus a weighted total of variables, and of tests such as `day == "tue"`, which count 1 or 0.

    It only points to its operands, so `sum()` of many takes time in proportion to their number.
    """

    __slots__ = ("_parts", "_constant")
    __hash__ = object.__hash__

    def __init__(self, parts: tuple[tuple[Exact, Expression], ...] = (), constant: Exact = 0) -> None:
        self._parts, self._constant = parts, constant

    def _counted(self) -> Expression:
        return self

    def _plus(self, own: int, sign: int, other: object) -> Expression:
        if isinstance(other, Expression):
            return Expression(((own, self._counted()), (sign, other._counted())))
        if isinstance(other, _Symbolic):
            raise MisuseError("a comparison of totals cannot be counted: give it to require(), with a penalty if it may be broken")
        return Expression(((own, self._counted()),), sign * exact(other))

    def __add__(self, other: Operand) -> Expression:
        return self._plus(1, 1, other)

    def __radd__(self, other: Number) -> Expression:
        return self._plus(1, 1, other)

    def __sub__(self, other: Operand) -> Expression:
        return self._plus(1, -1, other)

    def __rsub__(self, other: Number) -> Expression:
        return self._plus(-1, 1, other)

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self._counted()

    def __mul__(self, factor: Number) -> Expression:
        if isinstance(factor, _Symbolic):
            _not_linear("a product of two variables")
        return Expression(((exact(factor), self._counted()),))

    def __rmul__(self, factor: Number) -> Expression:
        return self * factor

    def __truediv__(self, divisor: Number) -> Expression:
        if isinstance(divisor, _Symbolic):
            _not_linear("a division by a variable")
        return self * (1 / Fraction(exact(divisor)))

    def __rtruediv__(self, _: object) -> NoReturn:
        _not_linear("a division by a variable")

    def __pow__(self, _: object) -> NoReturn:
        _not_linear("a power of a variable")

    def __abs__(self) -> NoReturn:
        _not_linear("abs() of a variable")

    def __le__(self, other: Operand) -> Comparison:
        return Comparison(self - other, at_least=False, at_most=True)

    def __ge__(self, other: Operand) -> Comparison:
        return Comparison(self - other, at_least=True, at_most=False)

    def __lt__(self, _: object) -> NoReturn:
        raise MisuseError("a limit includes its end: use <= or >=, not < or >")

    __gt__ = __lt__

    def __eq__(self, other: object) -> Comparison:  # type: ignore[override]
        return Comparison(self._plus(1, -1, other), at_least=True, at_most=True)

    def __ne__(self, other: object) -> NoReturn:
        _not_linear("!= on a total")

    def _add_to(self, terms: dict[Variable, Term], factor: Exact) -> None:
        """Only a leaf has anything of its own to add."""

    def _flattened(self) -> tuple[dict[Variable, Term], Exact]:
        """Visits each operand once, after all that use it, however deep or shared they are."""
        users: dict[int, int] = {}
        stack = [self._counted()]
        while stack:
            for _, part in stack.pop()._parts:
                users[id(part)] = users.get(id(part), 0) + 1
                if users[id(part)] == 1:
                    stack.append(part)
        terms: dict[Variable, Term] = {}
        factors: dict[int, Exact] = {id(self): 1}
        constant: Exact = 0
        stack = [self]
        while stack:
            node = stack.pop()
            factor = factors.pop(id(node))
            constant += factor * node._constant
            node._add_to(terms, factor)
            for weight, part in reversed(node._parts):
                factors[id(part)] = factors.get(id(part), 0) + factor * weight
                users[id(part)] -= 1
                if not users[id(part)]:
                    stack.append(part)
        return terms, constant


def _not_linear(what: str) -> NoReturn:
    raise MisuseError(f"{what} is not linear: use add_table()")


class Variable(Expression):
    """One decision, made by `Problem.variable`. In an expression it stands for its value, which must then be a number."""

    __slots__ = ("name", "owner", "_domain")
    __hash__ = object.__hash__

    def __init__(self, name: str, domain: Domain, owner: str | None) -> None:
        super().__init__()
        self.name, self.owner, self._domain = name, owner, domain

    @property
    def values(self) -> tuple[Value, ...]:
        return self._domain.values

    def __repr__(self) -> str:
        return f"<variable {self.name}>"

    def _counted(self) -> Expression:
        if not self._domain.is_numeric:
            raise MisuseError(f"the values of {self.name!r} are not numbers: count one of them, as in ({self.name} == {self.values[0]!r})")
        return self

    def _add_to(self, terms: dict[Variable, Term], factor: Exact) -> None:
        terms.setdefault(self, Term()).factor += factor

    def _place(self, value: object) -> int:
        try:
            return self._domain.place(value)
        except ModelError as error:
            raise ModelError(f"the variable {self.name!r}: {error}") from None

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        if not isinstance(other, _Symbolic):
            return Has(self, self._place(other))
        if not self._domain.is_numeric:
            _not_linear(f"that {self.name!r}, whose values are not numbers, equals another variable")
        return super().__eq__(other)  # type: ignore[return-value]

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        if isinstance(other, _Symbolic):
            raise MisuseError("!= between variables is not linear: use all_different() or add_table()")
        return Lacks(((-1, Has(self, self._place(other))),), 1)


class Has(Expression):
    """1 if a variable has a value, and else 0."""

    __slots__ = ("variable", "place")

    def __init__(self, variable: Variable, place: int) -> None:
        super().__init__()
        self.variable, self.place = variable, place

    def _add_to(self, terms: dict[Variable, Term], factor: Exact) -> None:
        weights = terms.setdefault(self.variable, Term()).weights
        weights[self.place] = weights.get(self.place, 0) + factor


class Lacks(Expression):
    """0 if a variable has a value, and else 1."""

    __slots__ = ()


class Comparison(_Symbolic):
    """Two expressions with <=, >= or == between them, for `Problem.require`."""

    __slots__ = ("_difference", "_at_least", "_at_most")

    def __init__(self, difference: Expression, *, at_least: bool, at_most: bool) -> None:
        self._difference, self._at_least, self._at_most = difference, at_least, at_most


def as_expression(given: object) -> Expression:
    if isinstance(given, Expression):
        return given
    if not is_number(given):
        raise MisuseError(f"expected an expression or a number, but found {type(given).__name__}")
    return Expression((), exact(given))


def as_comparison(given: object) -> Comparison:
    """A plain truth value comes of a total without terms, as in `sum([]) <= 3`."""
    if isinstance(given, Comparison):
        return given
    if isinstance(given, Has) and given.variable._domain.is_numeric:
        return +given.variable - given.variable._domain.numbers[given.place] == 0
    if isinstance(given, (Has, Lacks, bool)):
        return as_expression(given) >= 1
    raise MisuseError(f"expected a comparison, such as a + b <= 3, but found {type(given).__name__}")
