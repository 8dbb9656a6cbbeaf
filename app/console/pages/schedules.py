"""Runs that start by the clock."""

from zoneinfo import available_timezones

from fastapi import APIRouter, Response

from app.conferences.readiness import readiness_of
from app.console.browsing import Browsing
from app.console.forms import parse, validated
from app.console.run_form import run_values
from app.console.visits import Chair, Reader, redraws
from app.matching.options import RunOptions
from app.publishing.inheritance import inherited
from app.schedules import service
from app.schedules.schemas import ScheduleCreate, ScheduleUpdate
from app.web.paths import RowId

router = APIRouter(prefix="/conferences/{slug}/schedules")


@router.get("")
def list_schedules(visit: Reader, browse: Browsing) -> Response:
    rows = service.list_schedules(visit.session, visit.conference, browse.window)
    return visit.show("schedules/list.html", browse=browse, rows=rows)


@router.get("/new")
def schedule_form(visit: Chair) -> Response:
    return visit.show(
        "schedules/new.html",
        options=inherited(visit.session, visit.conference, RunOptions(reassign=True)),
        readiness=readiness_of(visit.session, visit.conference),
        time_zones=sorted(available_timezones()),
    )


@router.post("/new")
@redraws(schedule_form)
def create_schedule(visit: Chair) -> Response:
    options = validated(RunOptions, run_values(visit.form))
    wanted = parse(ScheduleCreate, visit.form, options=options)
    service.create_schedule(visit.session, visit.conference, wanted)
    return visit.go("/schedules", "The schedule is set.")


@router.post("/{schedule_id}")
def change_schedule(visit: Chair, schedule_id: RowId) -> Response:
    change = parse(ScheduleUpdate, visit.form)
    service.update_schedule(visit.session, visit.conference, schedule_id, change)
    return visit.go("/schedules")


@router.post("/{schedule_id}/delete")
def delete_schedule(visit: Chair, schedule_id: RowId) -> Response:
    service.delete_schedule(visit.session, visit.conference, schedule_id)
    return visit.go("/schedules", "The schedule is deleted.")
