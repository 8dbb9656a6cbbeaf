"""Rules for panels. Each is one file, and states itself as `constraints`."""

from app.engine.rules.apart import Apart, OneSeat
from app.engine.rules.checking import BrokenRule, UnmetRulesError, broken_rules, rules_in_the_way
from app.engine.rules.floor import PaperFloor
from app.engine.rules.mutual import NoMutualReviews
from app.engine.rules.rule import Rule
from app.engine.rules.tags import AtLeast, AtMost

__all__ = [
    "Apart",
    "AtLeast",
    "AtMost",
    "BrokenRule",
    "NoMutualReviews",
    "OneSeat",
    "PaperFloor",
    "Rule",
    "UnmetRulesError",
    "broken_rules",
    "rules_in_the_way",
]
