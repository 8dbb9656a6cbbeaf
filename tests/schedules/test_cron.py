from datetime import UTC, datetime, timedelta

import pytest

from app.schedules.cron import checked_cron, checked_time_zone, next_due


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def firings(cron, time_zone, start, hours):
    """The times at which a scheduler fires that looks every minute and asks anew each time."""
    moments = [utc(start) + timedelta(minutes=minute) for minute in range(hours * 60)]
    due = {next_due(cron, time_zone, moment) for moment in moments}
    return sorted(time.strftime("%d %H:%M") for time in due if time <= moments[-1])


def test_the_time_is_local():
    assert next_due("0 6 * * MON-FRI", "Asia/Kolkata", utc("2027-01-01 01:00")) == utc(
        "2027-01-04 00:30"
    )


def test_a_due_time_is_not_its_own_successor():
    assert next_due("0 6 * * *", "UTC", utc("2027-01-01 06:00")) == utc("2027-01-02 06:00")


@pytest.mark.parametrize(
    ("time_zone", "cron", "start", "expected"),
    [
        ("Europe/Berlin", "30 2 * * *", "2027-03-27 00:00", ["27 01:30", "28 01:00", "29 00:30"]),
        ("Europe/Berlin", "30 2 * * *", "2027-10-30 00:00", ["30 00:30", "31 00:30", "01 01:30"]),
        ("America/New_York", "30 1 * * *", "2027-11-06 00:00", ["06 05:30", "07 05:30"]),
        ("America/Santiago", "0 0 * * *", "2026-09-05 00:00", ["05 04:00", "06 04:00"]),
    ],
    ids=["skipped", "repeated", "repeated, west", "midnight skipped"],
)
def test_a_time_of_day_fires_once_when_the_clocks_change(time_zone, cron, start, expected):
    assert firings(cron, time_zone, start, hours=50) == sorted(expected)


def test_an_hourly_schedule_keeps_its_pace_when_the_clocks_change():
    for start in ("2027-03-27 22:30", "2027-10-30 22:30"):
        assert len(firings("0 * * * *", "Europe/Berlin", start, hours=6)) == 6


def test_spelling_is_tidied():
    assert checked_cron(" 0  6 * * mon\n") == "0 6 * * mon"
    assert checked_time_zone(" europe/PARIS") == "Europe/Paris"


@pytest.mark.parametrize(
    ("cron", "message"),
    [
        ("", "give minute"),
        ("* * * * * *", "give minute"),
        ("² * * * *", "give minute"),
        ("61 * * * *", "bad minute"),
        ("*/0 * * * *", "bad minute"),
        ("0 0 30 2 *", "bad day-of-month"),
        ("0 0 */31 2 MON#5", "no such day"),
    ],
)
def test_a_bad_expression_is_refused(cron, message):
    with pytest.raises(ValueError, match=message):
        checked_cron(cron)


@pytest.mark.parametrize("name", ["", "Europe", "Mars/Olympus", "../UTC", "localtime"])
def test_a_bad_time_zone_is_refused(name):
    with pytest.raises(ValueError, match="unknown time zone"):
        checked_time_zone(name)
