"""A lottery's caps on single pairs, from a table."""

from app.errors import Fault, InputError
from app.formats import Source, read
from app.formats.options import ReadOptions
from app.formats.records import PairKind
from app.matching.options import ProbabilityCap

HEADING = "max_probability"


def caps_in(source: Source, reading: ReadOptions) -> list[ProbabilityCap]:
    """The table is read as scores are, so that it may be any file that those may be."""
    as_scores = ReadOptions(
        column=[f"score={HEADING}"], encoding=reading.encoding, decimal=reading.decimal
    )
    remedy = f"Give it the columns reviewer, paper and {HEADING}, and no others."
    try:
        tables = read([source], as_scores).pairs
    except InputError as error:
        raise InputError(f"{source.name} cannot be read as caps. {remedy}", error.faults) from None
    numbers = tables[0].numbers if len(tables) == 1 else None
    if numbers is None or tables[0].kind is not PairKind.AFFINITIES:
        raise InputError(f"{source.name} cannot be read as caps. {remedy}")

    [table], caps = tables, []
    for reviewer, paper, row, cap in zip(
        table.reviewers, table.papers, table.rows.tolist(), numbers.tolist(), strict=True
    ):
        if not 0 <= cap <= 1:
            fault = Fault(f"{cap:g} is no probability.", "Give 0 to 1.", file=source.name, row=row)
            raise InputError("A cap cannot be used.", [fault])
        ids = {"reviewer": table.reviewer_ids[reviewer], "paper": table.paper_ids[paper]}
        caps.append(ProbabilityCap(**ids, max_probability=cap))
    return caps
