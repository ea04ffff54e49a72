"""Solves, and questions about a plan."""

from __future__ import annotations

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, Union

from ._domain import Value
from ._errors import ModelError
from ._expression import Variable
from ._files import write
from ._problem import Problem
from ._program import FilePath, Progress, flags, run
from ._result import Explanation, Plan, Result

# Each key is a variable or its name.
Choices = Mapping[Any, Union[Value, Iterable[Value]]]
Watcher = Union[bool, Callable[[Progress], object]]


def solve(
    *problems: Problem | FilePath, fix: Choices | None = None, forbid: Choices | None = None,
    start_from: Plan | Mapping[Any, Value] | FilePath | None = None, progress: Watcher = False, report: bool | FilePath = True, **settings: Any,
) -> Result:
    """Solves a problem or a file, all owners' parts together, or with `cluster` and neither, the parts that its nodes hold.

    Other settings are the flags of `adopt solve`, as in `timeout=20, error_bound="2%", solutions=5`. `progress` prints the bounds
    as they move, or is a function that hears them. Ctrl-C returns the best plan so far. `report` keeps the page that a notebook
    shows, and saves it if it is a path.
    """
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html") if isinstance(report, bool) else Path(report)
        if report and not settings.get("private"):
            settings["report"] = page.absolute()
        if isinstance(start_from, (Plan, Mapping)):
            start_from = _write_start(start_from, folder)
        data = _ask("solve", problems, folder, fix, forbid, progress, {**settings, "start_from": start_from})
        return Result(data, page.read_text(encoding="utf-8") if report and page.is_file() else None)


def explain(
    *problems: Problem | FilePath, variable: Variable | str | None = None, sum: str | None = None,
    fix: Choices | None = None, forbid: Choices | None = None, progress: Watcher = False, **settings: Any,
) -> Explanation:
    """Says what each other value of a `variable` would cost, or what a unit of the limit of a `sum` is worth. The rest is as in `solve`."""
    if (variable is None) == (sum is None):
        raise ModelError("explain needs either a variable or the name of a sum")
    with tempfile.TemporaryDirectory() as folder:
        subject = {"sum": sum} if variable is None else {"variable": _name(variable)}
        return Explanation(_ask("explain", problems, folder, fix, forbid, progress, {**settings, **subject}))


def _ask(
    command: str, problems: Iterable[Problem | FilePath], folder: str, fix: Choices | None, forbid: Choices | None,
    progress: Watcher, settings: Mapping[str, Any],
) -> dict[str, Any]:
    paths = [write(each, folder, number) if isinstance(each, Problem) else os.path.abspath(each) for number, each in enumerate(problems)]
    arguments = [command, "--json", *flags({**settings, "fix": choices_as_text(fix), "forbid": choices_as_text(forbid)}), *paths]
    watcher = progress if callable(progress) else _show if progress else None
    data: dict[str, Any] = json.loads(run(arguments, progress=watcher, scratch=folder))
    return data


def _show(progress: Progress) -> None:
    print(progress, file=sys.stderr, flush=True)


def _name(variable: Variable | str) -> str:
    return variable.name if isinstance(variable, Variable) else variable


def choices_as_text(choices: Choices | None) -> list[str]:
    texts = []
    for variable, given in (choices or {}).items():
        for value in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
            if isinstance(variable, Variable):
                value = variable.values[variable._place(value)]
            texts.append(f"{_name(variable)}={str(value).lower() if isinstance(value, bool) else value}")
    return texts


def _write_start(start: Plan | Mapping[Any, Value], folder: str) -> Path | None:
    assignment = start.assignment if isinstance(start, Plan) else start
    if assignment is None:
        return None
    path = Path(folder, "start.json")
    path.write_text(json.dumps({"assignment": {_name(variable): value for variable, value in assignment.items()}}))
    return path
