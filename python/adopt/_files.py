"""Files, which `adopt convert` reads and writes."""

from __future__ import annotations

import json
import os
import tempfile
from pathlib import Path
from typing import Any

from ._problem import Problem
from ._program import FilePath, flags, run
from ._text import problem_of, text_of


def load(path: FilePath, *more: FilePath, **settings: Any) -> Problem:
    """Reads a file of any format, one owner's part, or several YAML files as one problem.

    The settings are the flags of `adopt convert`. With `as_part`, `shared` and `among`, an owner's own model becomes its part.
    """
    paths = [os.path.abspath(each) for each in (path, *more)]
    return problem_of(json.loads(run(["convert", "--to=json", "--output=-", *flags(settings), *paths])))


def write(problem: Problem, folder: str, number: int = 0) -> str:
    path = Path(folder, f"{number}.yaml")
    path.write_bytes(text_of(problem))
    return str(path)


def save(problem: Problem, path: FilePath) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(["convert", f"--output={os.path.abspath(path)}", write(problem, folder)], scratch=folder, muted="pyDCOP")


def split(problem: Problem) -> dict[str, Problem]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "parts")
        run(["split", "--by-owner", f"--output={output}", write(problem, folder)], scratch=folder)
        parts = [load(path) for path in sorted(output.iterdir())]
    return {str(part.part): part for part in parts}
