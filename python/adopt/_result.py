"""What solves and questions answer. Each class keeps the program's whole JSON as `data`."""

from __future__ import annotations

import html
from typing import Any, Iterable

from ._domain import Value
from ._errors import AdoptError, ModelError
from ._expression import Expression, Variable
from ._numbers import nearest

# More rows would bury a notebook's cell.
_MOST_ROWS = 200


class Conflict:
    """Hard constraints that cannot all hold. If it is `minimal`, dropping any one lets the others hold."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data
        self.constraints: list[str] = data.get("constraints") or []
        self.variables: list[str] = data.get("variables") or []
        self.minimal: bool = data.get("minimal", False)

    def __repr__(self) -> str:
        return f"<conflict of {', '.join(self.constraints)}>"


def _conflict_in(data: dict[str, Any]) -> Conflict | None:
    return Conflict(data["conflict"]) if data.get("conflict") else None


class Plan:
    """An assignment and its cost. Both are None if none is known. Index it by a variable, a name or an expression."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data
        self.cost: float | None = data.get("cost")
        self.assignment: dict[str, Value] | None = data.get("assignment")

    def __getitem__(self, asked: Expression | str) -> Value:
        if self.assignment is None:
            raise AdoptError(f"there is no plan: the status is {self.data.get('status')}")
        if isinstance(asked, (str, Variable)):
            return self.assignment[asked if isinstance(asked, str) else asked.name]
        if not isinstance(asked, Expression):
            raise ModelError(f"a plan has the value of a variable, a name or an expression, not of {type(asked).__name__}")
        terms, total = asked._flattened()
        for variable, term in terms.items():
            total += term.at(variable._domain, variable._place(self.assignment[variable.name]))
        return nearest(total)

    def __repr__(self) -> str:
        return f"<plan: cost {self.cost}>"


class Result(Plan):
    """A solve's verdict. The optimum lies between the bounds, of which None is infinite."""

    def __init__(self, data: dict[str, Any], report: str | None = None) -> None:
        super().__init__(data)
        self.status: str = data["status"]
        self.lower_bound: float | None = data.get("lower_bound")
        self.upper_bound: float | None = data.get("upper_bound")
        self.conflict = _conflict_in(data)
        self.solutions = [Plan(solution) for solution in data.get("solutions") or ()]
        self.changed: list[str] | None = data.get("changed")
        self.version: int | None = data.get("version")
        self.metrics: dict[str, Any] = data.get("metrics") or {}
        self.report = report

    def __repr__(self) -> str:
        return f"<result: {self.status}, cost {self.cost}>"

    def _repr_html_(self) -> str:
        if self.report is None:
            return _table(f"{self.status}: cost {self.cost}", ("variable", "value"), (self.assignment or {}).items())
        return f'<iframe sandbox="allow-scripts" style="width: 100%; height: 40em; border: 0" srcdoc="{html.escape(self.report)}"></iframe>'


class Outcome:
    """The best plan under another assumption: a variable's other `value`, or a limit that has moved."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data
        self.value: Value | None = data.get("value")
        self.status: str = data["status"]
        self.cost: float | None = data.get("cost")
        self.difference: float | None = data.get("difference")
        self.changed: list[str] = data.get("changed") or []
        self.conflict = _conflict_in(data)

    def __repr__(self) -> str:
        return f"<outcome: {self.status}, cost {self.cost}>"


class Explanation(Plan):
    """The best plan, with a variable's `value` and `alternatives`, or a sum's `total`, `shares`, and limits 1 `more` and `less`."""

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__(data)
        self.status: str = data["status"]
        self.conflict = _conflict_in(data)
        self.value: Value | None = data.get("value")
        self.alternatives = [Outcome(alternative) for alternative in data.get("alternatives") or ()]
        self.total: float | None = data.get("total")
        self.shares: dict[str, float] = {share["owner"]: share["total"] for share in data.get("shares") or ()}
        self.more = Outcome(data["more"]) if data.get("more") else None
        self.less = Outcome(data["less"]) if data.get("less") else None

    def _title(self) -> str:
        subject = f"{self.data['variable']} = {self.value}" if "variable" in self.data else f"{self.data.get('sum')} = {self.total}"
        return f"{subject}, cost {self.cost}"

    def __repr__(self) -> str:
        return f"<explanation: {self._title()}>"

    def _repr_html_(self) -> str:
        outcomes = [(str(other.value), other) for other in self.alternatives]
        outcomes += [(label, other) for label, other in (("1 more", self.more), ("1 less", self.less)) if other]
        rows = ((label, other.status, other.cost, ", ".join(other.changed)) for label, other in outcomes)
        return _table(self._title(), ("with", "status", "cost", "changed"), rows)


def _table(caption: str, heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    listed = list(rows)
    if len(listed) > _MOST_ROWS:
        listed[_MOST_ROWS:] = [[f"and {len(listed) - _MOST_ROWS} more"]]
    return f"<table><caption>{html.escape(caption)}</caption>{line('th', heads)}{''.join(line('td', row) for row in listed)}</table>"
