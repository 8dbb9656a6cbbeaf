"""Which reviewers and papers a run covers."""

from collections import Counter
from collections.abc import Iterable, Sequence

from app.errors import InputError
from app.formats.records import Paper, Reviewer
from app.formats.scales import fold
from app.matching.options import ALL_ROLES, RunOptions
from app.matching.snapshot import IdPair, Snapshot
from app.matching.wording import quoted, series

# What selects those whose role or track is blank.
UNNAMED = "none"
MOST_CHOICES = 20


def roles_of(reviewers: Iterable[Reviewer]) -> dict[str, int]:
    return _groups(reviewer.role for reviewer in reviewers)


def tracks_of(papers: Iterable[Paper]) -> dict[str, int]:
    return _groups(paper.track for paper in papers)


def group_key(name: str | None) -> str:
    return fold(name or UNNAMED)


def group_keys(names: Iterable[str | None]) -> frozenset[str]:
    return frozenset(map(group_key, names))


def in_scope(snapshot: Snapshot, options: RunOptions) -> Snapshot:
    """Only the reviewers of the run's roles and the papers of its tracks."""
    roles = _chosen_roles(snapshot.reviewers, options)
    tracks = _chosen("track", options.tracks, [paper.track for paper in snapshot.papers])
    if not roles and not tracks:
        return snapshot
    return snapshot.with_entries(
        [r for r in snapshot.reviewers if not roles or group_key(r.role) in roles],
        [p for p in snapshot.papers if not tracks or group_key(p.track) in tracks],
    )


def check_role_loads(snapshot: Snapshot, options: RunOptions) -> None:
    _chosen("role", list(options.role_loads), [reviewer.role for reviewer in snapshot.reviewers])


def replaced_part(snapshot: Snapshot, options: RunOptions) -> frozenset[IdPair]:
    """The published pairs that publishing this run would replace."""
    return published_part(snapshot, in_scope(snapshot, options))


def published_part(whole: Snapshot, part: Snapshot) -> frozenset[IdPair]:
    """Nobody knows the role of a reviewer who has left, so any run answers for their pairs."""
    other_reviewers = whole.reviewer_positions.keys() - part.reviewer_positions.keys()
    other_papers = whole.paper_positions.keys() - part.paper_positions.keys()
    return frozenset(
        pair
        for pair in whole.published or ()
        if pair.reviewer not in other_reviewers and pair.paper not in other_papers
    )


def _chosen_roles(reviewers: Sequence[Reviewer], options: RunOptions) -> set[str]:
    held = [reviewer.role for reviewer in reviewers]
    roles = _groups(held)
    keys = set(map(group_key, roles))
    with_loads = set(map(group_key, options.role_loads))
    if ALL_ROLES in set(map(group_key, options.roles)) - keys:
        return set()
    if not options.roles and len(roles) > 1 and not with_loads >= keys:
        sizes = series([f'"{role}" ({size:,})' for role, size in roles.items()], most=MOST_CHOICES)
        raise InputError(
            f"The reviewers have several roles: {sizes}. Name the role to assign (--role, or "
            f'"roles" in a request), or "{ALL_ROLES}" to treat them as one pool.'
        )
    return _chosen("role", options.roles, held)


def _chosen(noun: str, asked: Sequence[str], held: Sequence[str | None]) -> set[str]:
    if not asked:
        return set()
    keys = set(map(group_key, set(held)))
    if unknown := [name for name in asked if group_key(name) not in keys]:
        choices = series(quoted(list(_groups(held))), "or", MOST_CHOICES)
        remedy = f"Choose {choices}." if choices else f"The input names no {noun}s."
        raise InputError(f"There is no {noun} {series(quoted(unknown), 'or')}. {remedy}")
    return set(map(group_key, asked))


def _groups(names: Iterable[str | None]) -> dict[str, int]:
    """The size of each named group, under its first spelling."""
    spellings: dict[str, str] = {}
    sizes: Counter[str] = Counter()
    for name, size in Counter(filter(None, names)).items():
        sizes[spellings.setdefault(group_key(name), name)] += size
    return dict(sizes)
