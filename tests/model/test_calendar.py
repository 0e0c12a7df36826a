from datetime import datetime, timedelta

import pytest

from duecourse import Calendar, InputError

MONDAY = datetime(2027, 1, 4)


def at(day, hour):
    return MONDAY + timedelta(days=day, hours=hour)


def test_agrees_with_counting_hours():
    calendar = Calendar(
        at(0, 3),
        "h",
        ["Mon-Fri 06:00-10:00, 11-14", "Sun, Tue 22:00-07:00"],
        ["2027-01-07", "2027-01-12..2027-01-13", "2027-01-08 07:00..2027-01-08 12:00"],
    )
    hours = {
        at(day, hour)
        for day in range(21)
        if day % 7 < 5 and day not in (3, 8, 9)
        for hour in (6, 7, 8, 9, 11, 12, 13)
    }
    hours |= {
        at(day, hour)
        for day in range(-1, 21)
        if day % 7 in (1, 6) and day != 8
        for hour in range(22, 31)
    }
    hours = sorted(hour for hour in hours if hour >= at(0, 3) and not at(4, 7) <= hour < at(4, 12))
    for worked, hour in enumerate(hours):
        assert calendar.working_time(hour) == worked
        assert calendar.start_at(worked) == hour
        assert calendar.end_at(worked + 1) == hour + timedelta(hours=1)
    idle = sum((end - start for start, end in calendar.breaks(hours[-1], 1000)), timedelta())
    assert idle == hours[-1] - at(0, 3) - timedelta(hours=len(hours) - 1)


def test_time_before_the_start_is_negative():
    assert Calendar(at(0, 6), "h", "Mon-Fri 06:00-22:00").working_time(at(-3, 20)) == -2


def test_a_clock_change_does_not_count():
    assert Calendar(datetime(2027, 3, 28), "h").end_at(24) == datetime(2027, 3, 29)


@pytest.mark.parametrize(
    "shift", ["Mon-Fri", "Mon-Fri 25:00-26:00", "T 06-14", "Mon 6-14 Tue 7-15", ""]
)
def test_bad_shifts_are_refused(shift):
    with pytest.raises(InputError, match="cannot read the shift"):
        Calendar(MONDAY, "h", [shift])
