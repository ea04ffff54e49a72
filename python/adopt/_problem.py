"""A problem, or one owner's part of one."""

from __future__ import annotations

import contextlib
import types
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Mapping, Sequence

from . import _constraints
from ._constraints import Costs, Definition, Penalty
from ._domain import Domain, Value, plain_values
from ._errors import ModelError
from ._expression import Comparison, Expression, Variable, as_comparison, as_expression
from ._numbers import Number

if TYPE_CHECKING:
    from ._program import FilePath
    from ._result import Explanation, Result


@contextlib.contextmanager
def _naming(kind: str, name: str) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        error.args = (f"the {kind} {name!r}: {error}",)
        raise


class Problem:
    """Variables, and constraints whose costs add up to the objective.

    With `part`, it is the model of the owner of that name, who shares some sums with others. `count` is then how many parts
    there are in all, by which a missing one is always noticed.
    """

    def __init__(self, name: str = "problem", objective: str = "min", *, part: str | None = None, count: int | None = None) -> None:
        if objective not in ("min", "max"):
            raise ModelError(f"the objective must be 'min' or 'max', not {objective!r}")
        self.name, self.part, self.count = name, part, count
        self._objective = objective
        self._cost_limit: object = None
        self._variables: dict[str, Variable] = {}
        self._domains: dict[str, Domain] = {}
        # Each name stands for one constraint of the file, or for all those of a piece of the objective.
        self._constraints: dict[str, dict[str, Definition]] = {}
        self._in_file: set[str] = set()
        self._unnamed = 0

    def __repr__(self) -> str:
        return f"<problem {self.name}: {len(self._variables)} variables, {len(self._constraints)} constraints>"

    @property
    def objective(self) -> str:
        return self._objective

    @property
    def variables(self) -> Mapping[str, Variable]:
        return types.MappingProxyType(self._variables)

    @property
    def constraints(self) -> list[str]:
        """The names that `remove` takes."""
        return list(self._constraints)

    def variable(self, name: str, values: Iterable[Value], owner: str | None = None) -> Variable:
        """Adds a variable. In a part, it is the part's own unless it names another owner."""
        with _naming("variable", name):
            if not isinstance(name, str) or not name or name in self._variables:
                raise ModelError("its name must be a string that no other variable has")
            plain = plain_values(values)
            spelling = repr(plain)
            if spelling not in self._domains:
                self._domains[spelling] = Domain(plain)
        variable = self._variables[name] = Variable(name, self._domains[spelling], owner or self.part)
        return variable

    def require(
        self, comparison: Comparison | Expression | bool, other_side: Comparison | None = None, /, *, name: str | None = None,
        penalty: Penalty = None, penalty_under: Penalty = None, penalty_over: Penalty = None,
        owner: str | None = None, among: Iterable[str] | None = None,
    ) -> str:
        """Keeps a total within a limit, or within two, and returns the constraint's name.

        A `penalty` is for each 1 beyond a limit. Without one the limit is hard. In a part, `among` names the owners who
        add their own terms to this total. Each gives it the same name, limits and penalties.
        """
        if among is not None and (name is None or self.part is None or isinstance(among, str)):
            raise ModelError(f"the constraint {name!r} is shared, so it needs a name, a list of owners, and a Problem(part=...)")
        name = self._name(name, "limit")
        with _naming("constraint", name):
            sides = [as_comparison(comparison)] if other_side is None else [as_comparison(comparison), as_comparison(other_side)]
            under, over = (penalty if side is None else side for side in (penalty_under, penalty_over))
            definition, variables = _constraints.limited(sides, under, over)
            if penalty_under is not None and "at_least" not in definition or penalty_over is not None and "at_most" not in definition:
                raise ModelError("it has a penalty for a side with no limit")
            self._check_own(variables)
            if among is None:
                self._add(name, {name: self._held_by(owner, definition)})
            else:
                self._add(name, {name: {**definition, "among": sorted({*among, str(self.part)})}})
        return name

    def add_objective(self, amount: Expression | Number, *, name: str | None = None, owner: str | None = None) -> str:
        """Adds to the objective, and returns a name for what was added."""
        name = self._name(name, "objective")
        with _naming("objective", name):
            terms, constant = as_expression(amount)._flattened()
            self._check_own(terms)
            pieces = {f"{name}({variable.name})": _constraints.charge(variable, term) for variable, term in terms.items()}
            if constant:
                pieces[name] = _constraints.constant(constant)
            self._add(name, {key: self._held_by(owner, piece) for key, piece in pieces.items()})
        return name

    def add_table(self, variables: Sequence[Variable], costs: Costs, *, default: Number = 0, name: str | None = None, owner: str | None = None) -> str:
        """Adds to the objective what a function gives for the variables' values, or a dict lists for them. `math.inf` forbids."""
        name = self._name(name, "table")
        with _naming("constraint", name):
            definition = _constraints.table(self._scope(variables), costs, default, self._objective == "max")
            self._add(name, {name: self._held_by(owner, definition)})
        return name

    def all_different(self, variables: Iterable[Variable], *, name: str | None = None, owner: str | None = None) -> str:
        """Forbids any two of the variables to have the same value."""
        name = self._name(name, "different")
        with _naming("constraint", name):
            definition = {"type": "all_different", "variables": [variable.name for variable in self._scope(variables)]}
            self._add(name, {name: self._held_by(owner, definition)})
        return name

    def remove(self, name: str) -> None:
        """Drops a constraint, or a piece of the objective."""
        if name not in self._constraints:
            raise ModelError(f"there is no constraint {name!r}")
        self._in_file.difference_update(self._constraints.pop(name))

    def solve(self, **settings: Any) -> Result:
        """See `adopt.solve`."""
        from ._solve import solve
        return solve(self, **settings)

    def explain(self, about: Variable | None = None, **settings: Any) -> Explanation:
        """See `adopt.explain`."""
        from ._solve import explain
        return explain(self, **settings) if about is None else explain(self, variable=about, **settings)

    def save(self, path: FilePath) -> None:
        """Writes a file in the format of its extension: .yaml, .json, .lp, .mps, .xml or .wcsp."""
        from ._files import save
        save(self, path)

    def split(self) -> dict[str, Problem]:
        """Returns each owner's part."""
        from ._files import split
        return split(self)

    def _name(self, given: str | None, stem: str) -> str:
        if given is not None:
            if not isinstance(given, str) or not given:
                raise ModelError(f"a constraint's name must be a string, not {given!r}")
            return given
        while True:
            self._unnamed += 1
            name = f"{stem}_{self._unnamed}"
            if name not in self._constraints and name not in self._in_file:
                return name

    def _scope(self, variables: Iterable[Variable]) -> list[Variable]:
        scope = list(variables) if isinstance(variables, Iterable) else []
        if not scope or not all(isinstance(variable, Variable) for variable in scope) or len(set(map(id, scope))) < len(scope):
            raise ModelError("it needs a list of one variable or more, each once")
        self._check_own(scope)
        return scope

    def _check_own(self, variables: Iterable[Variable]) -> None:
        for variable in variables:
            if self._variables.get(variable.name) is not variable:
                raise ModelError(f"the variable {variable.name!r} belongs to another problem")

    def _held_by(self, owner: str | None, definition: Definition) -> Definition:
        """All that a part adds is its owner's alone, so no other part needs to list it, or to avoid its name."""
        holder = owner or self.part
        if self.part not in (None, holder):
            raise ModelError(f"it is {holder}'s alone, so it has no place in the part of {self.part}")
        return {**definition, "agent": holder} if holder else definition

    def _add(self, name: str, definitions: dict[str, Definition]) -> None:
        if name in self._constraints or not self._in_file.isdisjoint(definitions):
            raise ModelError("another has that name: remove() it first")
        self._constraints[name] = definitions
        self._in_file.update(definitions)
