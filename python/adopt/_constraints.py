"""Constraints in the form that a problem file gives them."""

from __future__ import annotations

import itertools
import math
from typing import Any, Callable, Iterable, Mapping, Sequence, Union

from ._domain import Value
from ._errors import ModelError
from ._expression import Comparison, Term, Variable
from ._numbers import Exact, Number, exact, nearest, unrounded

Definition = dict[str, Any]
Costs = Union[Callable[..., Number], Mapping[Any, Number]]
Penalty = Union[Number, None]

# The most that the program reads in one table.
_MOST_TUPLES = 10_000_000


def limited(comparisons: Sequence[Comparison], under: Penalty, over: Penalty) -> tuple[Definition, list[Variable]]:
    """Returns the sum of one comparison, or of two that limit the same total, and its variables."""
    totals = [comparison._difference._flattened() for comparison in comparisons]
    terms = totals[0][0]
    limits: dict[str, int | float] = {}
    for comparison, (own, constant) in zip(comparisons, totals):
        if own is not terms and _by_identity(own) != _by_identity(terms):
            raise ModelError("its two comparisons must limit the same total, as in require(2 <= total, total <= 5)")
        for key, applies in (("at_least", comparison._at_least), ("at_most", comparison._at_most)):
            if applies and key in limits:
                raise ModelError("its two comparisons must be one from below and one from above")
            if applies:
                limits[key] = unrounded(-constant)
    if limits.get("at_least", -math.inf) > limits.get("at_most", math.inf):
        raise ModelError("its lower limit is above its upper one")
    for key, side, penalty in (("penalty_under", "at_least", under), ("penalty_over", "at_most", over)):
        if penalty is None or penalty == math.inf or side not in limits:
            continue
        limits[key] = nearest(exact(penalty))
        if limits[key] < 0:
            raise ModelError("a penalty cannot be negative: it makes the objective worse, whether that is min or max")
    written = {variable.name: _weights(variable, term) for variable, term in terms.items()}
    return {"type": "sum", **limits, "terms": written}, list(terms)


def _by_identity(terms: Mapping[Variable, Term]) -> dict[int, Term]:
    return {id(variable): term for variable, term in terms.items()}


def _weights(variable: Variable, term: Term) -> object:
    domain = variable._domain
    if not term.weights:
        return unrounded(term.factor)
    places = range(len(domain.values)) if term.factor else term.weights
    return {domain.keys[place]: unrounded(term.at(domain, place)) for place in places}


def table(variables: Sequence[Variable], costs: Costs, default: Number, maximize: bool) -> Definition:
    domains = [variable._domain for variable in variables]
    rows: Iterable[tuple[Iterable[str], object]]
    if isinstance(costs, Mapping):
        rows = [(_words(variables, values), cost) for values, cost in costs.items()]
    elif math.prod(len(domain.values) for domain in domains) > _MOST_TUPLES:
        raise ModelError(f"it has over {_MOST_TUPLES} tuples: list those that matter in a dict, or use require()")
    else:
        tuples = itertools.product(*(domain.values for domain in domains))
        rows = zip(itertools.product(*(domain.words for domain in domains)), (_call(costs, values) for values in tuples))
    return _listed(variables, ((" ".join(words), _cost(cost, maximize)) for words, cost in rows), _cost(default, maximize))


def _call(function: Callable[..., Number], values: tuple[Value, ...]) -> Number:
    try:
        return function(*values)
    except Exception as error:
        raise ModelError(f"its function fails on {values!r}: {error!r}") from error


def _words(variables: Sequence[Variable], values: object) -> list[str]:
    listed = values if isinstance(values, tuple) else (values,)
    if len(listed) != len(variables):
        raise ModelError(f"the key {values!r} must have a value for each of its {len(variables)} variables")
    return [variable._domain.words[variable._place(value)] for variable, value in zip(variables, listed)]


def _cost(cost: object, maximize: bool) -> str:
    if isinstance(cost, float) and math.isinf(cost):
        return "-.inf" if maximize else ".inf"
    return repr(nearest(exact(cost)))


def _listed(variables: Sequence[Variable], rows: Iterable[tuple[str, str]], default: str) -> Definition:
    grouped: dict[str, list[str]] = {}
    for words, cost in rows:
        if cost != default:
            grouped.setdefault(cost, []).append(words)
    by_cost = {cost: " | ".join(tuples) + " |" for cost, tuples in grouped.items()}  # the last bar tells tuples from a lone string
    return {"type": "extensional", "variables": [variable.name for variable in variables], "default": default, "values": by_cost}


def charge(variable: Variable, term: Term) -> Definition:
    """Returns the table of one variable's term in the objective."""
    domain = variable._domain
    return _listed([variable], ((word, repr(nearest(term.at(domain, place)))) for place, word in enumerate(domain.words)), "0")


def constant(amount: Exact) -> Definition:
    return {"type": "intention", "function": repr(nearest(amount))}
