"""The three forms that rules are stated in. The solver, turns and repair know only these."""

from app.engine.constraints.constraint import Constraint, Inequalities, Priority
from app.engine.constraints.groups import GroupLimit
from app.engine.constraints.reciprocity import NoReciprocity
from app.engine.constraints.sums import PanelSum

__all__ = ["Constraint", "GroupLimit", "Inequalities", "NoReciprocity", "PanelSum", "Priority"]
