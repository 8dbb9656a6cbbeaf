"""What a page is handed: who is asking, their conference, a transaction and what they sent."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, wraps
from http import HTTPStatus
from inspect import signature
from typing import Annotated, Any, ParamSpec, cast

from fastapi import Depends, Request, Response
from sqlalchemy import func, select
from sqlalchemy.orm import Session
from starlette.datastructures import FormData

from app.access.principal import Need, Principal, authorize
from app.conferences.tables import Conference
from app.console.guards import Caller, Guard
from app.console.links import conference_path
from app.console.names import labels_of
from app.console.navigation import Navigation
from app.console.responses import html, redirect
from app.errors import FairChairError
from app.publishing.state import latest
from app.runs.schemas import Run, Status
from app.runs.service import get_run, list_runs
from app.runs.tables import RunRow
from app.web.context import RequestSession
from app.web.paging import Window
from app.web.paths import RowId
from app.web.problems import ProblemDocument, problem_of

Arguments = ParamSpec("Arguments")


@dataclass
class Visit:
    """`problem` is why the posted `form` was refused, while its page is drawn again."""

    request: Request
    session: Session
    principal: Principal
    form: FormData
    problem: ProblemDocument | None = field(default=None, kw_only=True)

    def show(self, template: str, **context: Any) -> Response:
        status = self.problem.status if self.problem else HTTPStatus.OK
        return html(self.request, template, self._shared() | context, status)

    def go(self, path: str, notice: str = "") -> Response:
        return redirect(self.request, path, notice)

    def _shared(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "sent": self.form if self.problem else None,
            "is_admin": self.principal.may(Need.ADMIN),
            "may_edit": self.principal.may(Need.CHAIR),
        }


@dataclass
class ConferenceVisit(Visit):
    conference: Conference

    def go(self, path: str, notice: str = "") -> Response:
        """`path` lies within the conference."""
        return super().go(conference_path(self.conference.slug) + path, notice)

    def latest_result(self) -> Run | None:
        runs = list_runs(self.session, self.conference, Window(0, 1), Status.SUCCEEDED)
        return next(iter(runs.items), None)

    def _shared(self) -> dict[str, Any]:
        navigation: Navigation = self.request.app.state.navigation
        return super()._shared() | {
            **labels_of(self.session, self.conference),
            "menu": navigation.menu(self.principal),
            "may_open": navigation.opener(self.principal),
            "run_number": partial(_run_number, self.session, self.conference),
            "conference": self.conference,
            "home": conference_path(self.conference.slug),
            "publication": latest(self.session, self.conference),
        }


@dataclass
class RunVisit(ConferenceVisit):
    run: RunRow

    def _shared(self) -> dict[str, Any]:
        return super()._shared() | {"run": Run.model_validate(self.run)}


def _run_number(session: Session, conference: Conference, run_id: int) -> int:
    earlier = select(func.count()).where(RunRow.conference_id == conference.id, RunRow.id < run_id)
    return session.execute(earlier).scalar_one() + 1


def _visit(need: Need) -> Any:
    async def visit(
        request: Request, caller: Annotated[Caller, Depends(Guard(need))], session: RequestSession
    ) -> Visit:
        return Visit(request, session, caller.visitor.principal, caller.form)

    return Depends(visit)


def _conference_visit(need: Need) -> Any:
    def conference_visit(slug: str, visit: Annotated[Visit, _visit(need)]) -> ConferenceVisit:
        conference = authorize(visit.session, visit.principal, slug, need)
        return ConferenceVisit(**vars(visit), conference=conference)

    return Depends(conference_visit)


def _run_visit(need: Need) -> Any:
    def run_visit(
        run_id: RowId, visit: Annotated[ConferenceVisit, _conference_visit(need)]
    ) -> RunVisit:
        return RunVisit(**vars(visit), run=get_run(visit.session, visit.conference, run_id))

    return Depends(run_visit)


SignedIn = Annotated[Visit, _visit(Need.OWN)]
Admin = Annotated[Visit, _visit(Need.ADMIN)]
ConferenceAdmin = Annotated[ConferenceVisit, _conference_visit(Need.ADMIN)]
Chair = Annotated[ConferenceVisit, _conference_visit(Need.CHAIR)]
Reader = Annotated[ConferenceVisit, _conference_visit(Need.READ)]
Member = Annotated[ConferenceVisit, _conference_visit(Need.OWN)]
RunChair = Annotated[RunVisit, _run_visit(Need.CHAIR)]
RunReader = Annotated[RunVisit, _run_visit(Need.READ)]


class RefusedFormError(Exception):
    """Carries the page to answer with. Being raised, it keeps the request from committing."""

    def __init__(self, response: Response) -> None:
        self.response = response


def redraws(
    page: Callable[..., Response],
) -> Callable[[Callable[Arguments, Response]], Callable[Arguments, Response]]:
    """If the form is refused, show `page` again with the reason and with what was typed.

    The page is called with the handler's `visit`, and with the path parameters it shares.
    """
    shared = signature(page).parameters

    def decorate(handle: Callable[Arguments, Response]) -> Callable[Arguments, Response]:
        @wraps(handle)
        def handle_or_redraw(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Response:
            try:
                return handle(*args, **kwargs)
            except FairChairError as error:
                visit = cast(Visit, kwargs["visit"])
                visit.session.rollback()
                visit.problem = problem_of(error)
                arguments = {name: value for name, value in kwargs.items() if name in shared}
                raise RefusedFormError(page(**arguments)) from error

        return handle_or_redraw

    return decorate
