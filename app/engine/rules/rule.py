"""What a rule is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from app.engine.constraints import Constraint
from app.engine.problem import Problem


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    """A condition on each paper's panel. `name` is what messages call it."""

    name: str

    @abstractmethod
    def constraint(self, problem: Problem) -> Constraint:
        """The rule in one of the forms that the engine can keep."""
