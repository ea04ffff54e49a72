"""A problem as the text of a YAML file, and from the JSON that `adopt convert` writes."""

from __future__ import annotations

import json
import re
from typing import Any, Iterator

from ._domain import Value
from ._problem import Problem

# JSON is YAML, except that YAML takes these for line breaks or refuses them, and has no pairs of surrogates.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")
_encode = json.JSONEncoder(ensure_ascii=False).encode


def text_of(problem: Problem) -> bytes:
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", "\n".join(_lines(problem))).encode() + b"\n"


def _lines(problem: Problem) -> Iterator[str]:
    variables = problem.variables.values()
    yield f"name: {_encode(str(problem.name))}"
    yield f"objective: {problem.objective}"
    if problem._cost_limit is not None:
        yield f"cost_limit: {_encode(problem._cost_limit)}"
    if problem.part is not None:
        count = {"count": problem.count} if problem.count else {}
        own = [variable.name for variable in variables if variable.owner == problem.part]
        yield f"part: {_encode({'name': problem.part, **count, 'variables': own})}"
    yield "domains:" + " {}" * (not variables)
    for domain in problem._domains.values():
        yield f"  {domain.name}: {{values: [{', '.join(map(_value, domain.values))}]}}"
    yield "variables:" + " {}" * (not variables)
    for variable in variables:
        owner = f", agent: {_encode(variable.owner)}" if variable.owner and problem.part is None else ""
        yield f"  {_encode(variable.name)}: {{domain: {variable._domain.name}{owner}}}"
    yield "constraints:" + " {}" * (not problem._in_file)
    for definitions in problem._constraints.values():
        for name, definition in definitions.items():
            yield f"  {_encode(name)}: {_encode(definition)}"


def _value(value: Value) -> str:
    if isinstance(value, float):
        return f"!!float {value!r}"  # as 1e-07 alone is a string
    if isinstance(value, str) and ".." in value:
        return f"!!str {_encode(value)}"  # or it could be a range
    return _encode(value)


def problem_of(document: dict[str, Any]) -> Problem:
    part = document.get("part", {})
    problem = Problem(document["name"], document["objective"], part=part.get("name"), count=part.get("count"))
    problem._cost_limit = document.get("cost_limit")
    own = set(part.get("variables", ()))
    for name, declared in document["variables"].items():
        variable = problem.variable(name, document["domains"][declared["domain"]]["values"], declared.get("agent"))
        if part and name not in own:
            variable.owner = None  # a part does not say whose it is
    for name, definition in document["constraints"].items():
        problem._add(name, {name: definition})
    return problem
