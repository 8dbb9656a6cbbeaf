"""A run's lottery options, as the engine's caps."""

from typing import TYPE_CHECKING

import numpy as np

from app.engine.solution import Algorithm
from app.errors import OptionError
from app.matching.data.pair_data import PairData
from app.matching.model.committee import Committee
from app.matching.options import RunOptions
from app.matching.snapshot import IdPair, Snapshot

if TYPE_CHECKING:
    from app.engine.lottery.caps import Caps


def check_lottery(snapshot: Snapshot, options: RunOptions) -> None:
    """Refuse, by its name, any option that a draw could not keep."""
    if options.spread and not options.is_lottery:
        raise OptionError("spread", 'it spreads the chances of a lottery. Give "max_probability"')
    if not options.draws_lots:
        return
    if rules := options.rule_options:
        raise OptionError(rules[0], 'a lottery cannot keep this rule. Drop it or "max_probability"')
    if options.max_welfare_loss:
        reason = 'it pays for turns and repair, which a lottery has not. Use "spread" instead'
        raise OptionError("max_welfare_loss", reason)
    if options.algorithm not in (Algorithm.UM, Algorithm.UM_CRR):
        reason = f"a lottery maximises expected welfare, so it cannot run {options.algorithm}"
        raise OptionError("algorithm", reason)
    capped = (IdPair(cap.reviewer, cap.paper) for cap in options.probability_caps)
    if unknown := snapshot.strays_among(capped):
        reviewer, paper = min(unknown)
        who = f'reviewer "{reviewer}"' if paper in snapshot.paper_positions else f'paper "{paper}"'
        raise OptionError("probability_caps", f"there is no {who}")


def caps_of(committee: Committee, options: RunOptions) -> "Caps":
    """Of several caps on one pair, the lowest counts."""
    from app.engine.lottery.caps import Caps

    reviewers, papers = committee.positions, committee.part.paper_positions
    caps = sorted(
        (
            cap
            for cap in options.probability_caps
            if cap.reviewer in reviewers and cap.paper in papers
        ),
        key=lambda cap: -cap.max_probability,
    )
    own = PairData.of(
        [reviewers[cap.reviewer] for cap in caps],
        [papers[cap.paper] for cap in caps],
        np.array([cap.max_probability for cap in caps], np.float64),
    )
    return Caps(options.max_probability or 1, own.pairs, own.values)
