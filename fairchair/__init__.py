"""Assign reviewers to papers from Python.

import fairchair

result = fairchair.assign(["bids.csv"], reviews=3, load=(5, 6))
result.summary.welfare
result.save("assignment.csv")
"""

from fairchair import _own_app  # noqa: F401  It must run before anything imports `app`.

# isort: split
from app import __version__
from app.errors import FairChairError, Fault, InputError, NotFoundError, OptionError, TooLargeError
from app.matching.explanations.causes import NoAssignmentError
from app.matching.reports.schemas import LotteryPrice
from app.sites.errors import PushStoppedError, SiteError
from fairchair.conflict_list import ConflictList
from fairchair.job import Job, assign, conflicts, price
from fairchair.options import Options
from fairchair.result import FairChairWarning, Result
from fairchair.sites import HotCRP, OpenReview
from fairchair.tables import Matrix
from fairchair.text_scores import Affinities, affinity

__all__ = [
    "Affinities",
    "ConflictList",
    "FairChairError",
    "FairChairWarning",
    "Fault",
    "HotCRP",
    "InputError",
    "Job",
    "LotteryPrice",
    "Matrix",
    "NoAssignmentError",
    "NotFoundError",
    "OpenReview",
    "OptionError",
    "Options",
    "PushStoppedError",
    "Result",
    "SiteError",
    "TooLargeError",
    "__version__",
    "affinity",
    "assign",
    "conflicts",
    "price",
]
