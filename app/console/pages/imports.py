"""Files in: a preview, then the import itself."""

from fastapi import APIRouter, Response
from starlette.datastructures import UploadFile

from app.console.forms import text_of, validated, values_for
from app.console.visits import Chair, redraws
from app.errors import InputError
from app.formats import Source
from app.formats.options import ReadOptions
from app.imports.service import import_files
from app.matching.merge import ImportReport
from app.web.context import READS_ONLY

router = APIRouter(prefix="/conferences/{slug}/import")


@router.get("")
def import_form(visit: Chair) -> Response:
    return visit.show("import.html", report=None)


@router.post("/preview", dependencies=[READS_ONLY])
@redraws(import_form)
def preview_import(visit: Chair) -> Response:
    return visit.show("import.html", report=_import(visit, dry_run=True), sent=visit.form)


@router.post("")
@redraws(import_form)
def confirm_import(visit: Chair) -> Response:
    report = _import(visit, dry_run=False)
    notice = "Imported." if report.changed else "The papers, reviewers and bids are as before."
    if report.assignments:
        notice += " The assignment that the files hold waits under Published."
    return visit.go("/readiness", notice)


def _import(visit: Chair, dry_run: bool) -> ImportReport:
    sources = [
        Source(file.filename, file.file)
        for file in visit.form.getlist("files")
        if isinstance(file, UploadFile) and file.filename
    ]
    if not sources:
        raise InputError("Choose at least one file.")
    lines = {
        name: [line for line in text_of(visit.form, name).splitlines() if line.strip()]
        for name in ("kind", "column")
    }
    options = validated(ReadOptions, values_for(ReadOptions, visit.form) | lines)
    replace = bool(text_of(visit.form, "replace"))
    return import_files(
        visit.session, visit.conference, sources, options, replace=replace, dry_run=dry_run
    )
