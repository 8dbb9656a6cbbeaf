"""What a picker offers while the chair types."""

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from app.console.picking import Noun, find
from app.console.responses import HEADERS
from app.console.visits import ScreenedReader
from app.web.paging import SearchText

router = APIRouter(prefix="/conferences/{slug}/find")


def _matches(visit: ScreenedReader, noun: Noun, search: str) -> Response:
    found = [match.model_dump() for match in find(visit, noun, search)]
    return JSONResponse(found, headers=HEADERS)


@router.get("/reviewer")
def find_reviewers(visit: ScreenedReader, search: SearchText = "") -> Response:
    return _matches(visit, "reviewer", search)


@router.get("/paper")
def find_papers(visit: ScreenedReader, search: SearchText = "") -> Response:
    return _matches(visit, "paper", search)
