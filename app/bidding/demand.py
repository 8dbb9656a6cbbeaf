"""What the whole committee has bid so far, in totals that name nobody."""

import time
from collections import Counter
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.bidding.schemas import NumberRange
from app.cache import Cache
from app.conferences import pair_store
from app.conferences.tables import Conference, PairSet, StoredPair
from app.matching.wording import plain

# With more bids than this, counting them again after each new one would slow everybody down.
_MANY_BIDS = 50_000
_STALE_SECONDS = 120


@dataclass(frozen=True)
class Demand:
    """`willing` counts the bids for each paper, by its number. `numbers` spans the numeric bids."""

    willing: Counter[int]
    numbers: NumberRange | None
    has_words: bool


_demands: Cache[Demand] = Cache(size=8)


def demand_in(session: Session, conference: Conference) -> Demand:
    sets = pair_store.sets_of(session, conference)
    worded, numeric = sets.get("worded_bids"), sets.get("numeric_bids")
    key: object = conference.version
    if sum(each.size for each in (worded, numeric) if each) > _MANY_BIDS:
        key = (conference.id, conference.created_at), time.monotonic() // _STALE_SECONDS
    return _demands.get(key, lambda: _count(session, conference, worded, numeric))


def _count(
    session: Session, conference: Conference, worded: PairSet | None, numeric: PairSet | None
) -> Demand:
    willing: Counter[int] = Counter()
    keen = (
        (worded, StoredPair.value < conference.scale.no_bid_level),
        (numeric, StoredPair.value > 0),
    )
    for pair_set, is_keen in keen:
        if pair_set:
            counts = select(StoredPair.paper, func.count()).filter_by(set_id=pair_set.id)
            willing.update(dict(session.execute(counts.where(is_keen).group_by("paper")).all()))
    numbers = None
    if numeric and numeric.size:
        ends = select(func.min(StoredPair.value), func.max(StoredPair.value))
        least, most = session.execute(ends.where(StoredPair.set_id == numeric.id)).one()
        numbers = NumberRange(min=plain(least), max=plain(most))
    return Demand(willing, numbers, has_words=bool(worded and worded.size))
