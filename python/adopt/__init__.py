"""Model and solve distributed constraint optimization problems. The bundled `adopt` program does the solving."""

from ._client import Node, Service
from ._errors import AdoptError, AdoptWarning, ModelError, ServiceError
from ._expression import Comparison, Expression, Variable
from ._files import load
from ._problem import Problem
from ._program import Progress
from ._result import Conflict, Explanation, Outcome, Plan, Result
from ._solve import explain, solve

__all__ = [
    "AdoptError", "AdoptWarning", "Comparison", "Conflict", "Explanation", "Expression", "ModelError", "Node", "Outcome",
    "Plan", "Problem", "Progress", "Result", "Service", "ServiceError", "Variable", "explain", "load", "solve",
]
