"""The egalitarian and Nash methods. They are NP-hard, so they search, within limits."""

from app.engine.exact.limits import check_size
from app.engine.exact.search import ExactSearch

__all__ = ["ExactSearch", "check_size"]
