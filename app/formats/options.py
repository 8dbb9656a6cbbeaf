"""What a chair can say about reading and writing files, by flag or by form field."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from app.formats.containers.text import is_encoding
from app.formats.records import Id


def _known_encoding(name: str) -> str:
    if not is_encoding(name):
        raise ValueError("is not an encoding; try utf-8, cp1252 or mac-roman")
    return name


def _is_mapping(entry: str) -> str:
    if not all(part.strip() for part in entry.partition("=")):
        raise ValueError("must be FIELD=HEADING, as in reviewer=Member")
    return entry


class ReadOptions(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    kind: list[Id] = Field(
        default=[],
        title="Kind of file",
        description="KIND or FILE=KIND: what a file holds, where its content does not settle it.",
        examples=[["pairs.csv=conflicts"]],
    )
    column: list[Annotated[Id, AfterValidator(_is_mapping)]] = Field(
        default=[],
        title="Columns",
        description="FIELD=HEADING: the column that holds a field, where it has an unusual name.",
        examples=[["reviewer=Gutachter"]],
    )
    encoding: Annotated[Id, AfterValidator(_known_encoding)] | None = Field(
        default=None,
        title="Encoding",
        description="The encoding of text files that are not Unicode.",
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None,
        title="Decimal mark",
        description="The decimal mark, where a number such as 1,250 leaves it open.",
    )
    hotcrp_conflict_at: int = Field(
        default=-100,
        lt=0,
        title="HotCRP conflict threshold",
        description="A HotCRP preference this low or lower is a conflict.",
    )
    proposal: Id | None = Field(
        default=None,
        title="OpenReview proposal",
        description="OpenReview: the title of the proposed assignment to read.",
    )

    @property
    def kinds(self) -> dict[str, str]:
        """Kinds by file name. The empty name stands for any file that leaves its kind open."""
        entries = (entry.rpartition("=") for entry in self.kind)
        return {name.strip(): kind.strip().lower() for name, _, kind in entries}

    @property
    def headings(self) -> dict[str, str]:
        entries = (entry.partition("=") for entry in self.column)
        return {name.strip().lower(): heading.strip() for name, _, heading in entries}


class WriteOptions(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    review_type: Literal["primary", "secondary", "optional", "meta"] = Field(
        default="primary", description="HotCRP: the type of the reviews."
    )
    round: Id | None = Field(default=None, description="HotCRP: the name of the review round.")
    venue: Id | None = Field(
        default=None,
        description="OpenReview edges: the venue's id, or its committee's if not Reviewers.",
        examples=["example.org/2027/Conference"],
    )
    label: Id = Field(default="fairchair", description="OpenReview edges: the assignment's title.")
