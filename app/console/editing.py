"""One edit by hand, as a chair's pages and a tied key's both confirm it."""

from fastapi import Response

from app.console.forms import Seen, parse
from app.console.links import entry_path
from app.console.visits import ConferenceVisit
from app.publishing.edits import apply_edits
from app.publishing.schemas import Edit, Edits


def publish_edit(visit: ConferenceVisit, edit: Edit) -> Response:
    """Apply the edit to the version that the form was drawn from, and go to its paper."""
    made = apply_edits(
        visit.session,
        visit.conference,
        parse(Edits, visit.form, edits=[edit]),
        by=visit.principal.name,
        expected=parse(Seen, visit.form).version,
    )
    told = " ".join([f"Published as version {made.version}.", *made.warnings])
    return visit.go(entry_path("papers", edit.paper), told)
