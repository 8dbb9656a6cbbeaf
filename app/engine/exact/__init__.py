"""The egalitarian and Nash methods. They are NP-hard, so they search, within limits."""

from app.engine.exact.limits import check_size
from app.engine.exact.search import Search

__all__ = ["Search", "check_size"]
