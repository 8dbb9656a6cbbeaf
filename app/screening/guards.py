"""How a substitute route gets its screen, and says which role it needs."""

from typing import Annotated

from fastapi import Depends

from app.access.guards import ChairConference, CurrentPrincipal, ReadConference
from app.screening.screen import Screen
from app.web.context import RequestSession


def _for_reading(
    conference: ReadConference, principal: CurrentPrincipal, session: RequestSession
) -> Screen:
    return Screen.of(session, conference, principal.person or "")


def _for_a_chair(
    conference: ChairConference, principal: CurrentPrincipal, session: RequestSession
) -> Screen:
    return Screen.of(session, conference, principal.person or "")


ReadScreen = Annotated[Screen, Depends(_for_reading)]
ChairScreen = Annotated[Screen, Depends(_for_a_chair)]
