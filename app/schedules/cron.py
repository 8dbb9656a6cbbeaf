"""When a cron expression falls due in a time zone."""

from datetime import UTC, datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError

NUM_FIELDS = 5
EXAMPLE = '"0 6 * * MON-FRI" is 06:00 on weekdays'

PRESETS = {
    "every-hour": "0 * * * *",
    "every-6-hours": "0 */6 * * *",
    "every-day": "0 6 * * *",
    "every-weekday": "0 6 * * MON-FRI",
    "every-monday": "0 6 * * MON",
}


def checked_cron(text: str) -> str:
    """The expression, or a preset's, with single spaces. Raises ValueError if it is never due."""
    fields = PRESETS.get(text.strip().lower(), text).split()
    if len(fields) != NUM_FIELDS or not text.isascii():
        raise ValueError(f"give minute, hour, day, month and weekday: {EXAMPLE}")
    cron = " ".join(fields)
    try:
        next_due(cron, "UTC", datetime.now(UTC))
    except CronSimError as error:
        raise ValueError(f"{str(error).lower()}: {EXAMPLE}") from None
    return cron


def checked_time_zone(name: str) -> str:
    """The IANA name in its proper letter case."""
    try:
        return _time_zones()[name.strip().lower()]
    except KeyError:
        raise ValueError('unknown time zone: give a name such as "Europe/Paris"') from None


def next_due(cron: str, time_zone: str, after: datetime) -> datetime:
    """The first due time later than `after`, in UTC.

    A time of day that the clocks skip falls due as they jump; one that they repeat, only the
    first time round.
    """
    for local in CronSim(cron, after.astimezone(ZoneInfo(time_zone))):
        # Asked during a repeated hour, CronSim answers with that hour's first pass, now past.
        if (due := local.astimezone(UTC)) > after:
            return due
    raise CronSimError("No such day")


def in_words(cron: str) -> str:
    return CronSim(cron, datetime.now(UTC)).explain()


@cache
def _time_zones() -> dict[str, str]:
    # "localtime" is a file on some hosts, and would mean something else on each.
    return {name.lower(): name for name in available_timezones() - {"localtime"}}
