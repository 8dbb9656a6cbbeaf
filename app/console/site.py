"""Puts the console on the application."""

from http import HTTPStatus
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from app.console.pages import (
    conferences,
    entries,
    imports,
    keys,
    pairs,
    published,
    publishing,
    readiness,
    reference,
    results,
    runs,
    schedules,
    sign_in,
)
from app.console.responses import html, redirect
from app.console.visits import RefusedFormError
from app.web.problems import ProblemDocument, as_json

PAGES = (
    sign_in,
    conferences,
    imports,
    readiness,
    runs,
    results,
    entries,
    pairs,
    published,
    publishing,
    schedules,
    keys,
    reference,
)


def install(app: FastAPI) -> None:
    for module in PAGES:
        app.include_router(module.router, include_in_schema=False)
    app.mount("/static", StaticFiles(packages=[("app.console", "static")]))
    app.exception_handler(RefusedFormError)(_redrawn_page)


def error_answer(request: Request, problem: ProblemDocument) -> Response:
    """A page for a person, a problem document for a program."""
    section = request.url.path.split("/")[1:2]
    is_page = section in ([""], ["conferences"], ["sign-in"], ["sign-out"], ["docs"])
    if section == ["v1"] or not (is_page or "text/html" in request.headers.get("accept", "")):
        return as_json(request, problem)
    if problem.status != HTTPStatus.UNAUTHORIZED:
        return html(request, "error.html", {"problem": problem}, problem.status)
    if request.method != "GET":
        return redirect(request, "/sign-in", "Your session had ended, so nothing was changed.")
    wanted = f"{request.url.path}?{request.url.query}".removesuffix("?")
    return redirect(
        request, "/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'next': wanted})}"
    )


async def _redrawn_page(request: Request, error: RefusedFormError) -> Response:
    return error.response
