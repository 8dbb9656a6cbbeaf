"""Puts the console on the application."""

from http import HTTPStatus
from importlib import import_module
from pkgutil import iter_modules

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from app.console import pages
from app.console.links import sign_in_path
from app.console.navigation import Navigation
from app.console.responses import html, redirect
from app.console.visits import RefusedFormError
from app.web.problems import ProblemDocument, as_json

# Each module of `pages` has a `router`.
PAGES = tuple(
    import_module(f"{pages.__name__}.{module.name}") for module in iter_modules(pages.__path__)
)
ROUTES = tuple(route for module in PAGES for route in module.router.routes)
_SECTIONS = ("", "archives", "conferences", "docs", "keys", "sign-in", "sign-out")


def install(app: FastAPI) -> None:
    for module in PAGES:
        app.include_router(module.router, include_in_schema=False)
    app.state.navigation = Navigation.of(ROUTES)
    app.mount("/static", StaticFiles(packages=[("app.console", "static")]))
    app.exception_handler(RefusedFormError)(_redrawn_page)


def error_answer(request: Request, problem: ProblemDocument) -> Response:
    """A page for a person, a problem document for a program."""
    section = request.url.path.split("/")[1:2]
    is_page = section in ([name] for name in _SECTIONS)
    if section == ["v1"] or not (is_page or "text/html" in request.headers.get("accept", "")):
        return as_json(request, problem)
    if problem.status != HTTPStatus.UNAUTHORIZED:
        return html(request, "error.html", {"problem": problem}, problem.status)
    notice = "" if request.method == "GET" else "Your session had ended, so nothing was changed."
    return redirect(request, sign_in_path(request), notice)


async def _redrawn_page(request: Request, error: RefusedFormError) -> Response:
    return error.response
