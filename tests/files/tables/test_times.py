from datetime import datetime, time, timedelta

import pytest

from lrp_deap import InputError
from lrp_deap.files.tables.times import as_time, as_window


@pytest.mark.parametrize(
    ("minutes", "cells"),
    [
        (480, ["8:00", "08:00:00", "8am", "8 AM", "8:00 a.m.", "8h", "8h00", "8 Uhr", "8.00 Uhr", time(8), timedelta(hours=8)]),
        (870, ["2:30 pm", "2.30pm", "14:30", "14:30 pm", "2:30\u202fPM", time(14, 29, 59, 999999)]),
        (0, ["0:00", "12:00 am"]),
        (720, ["12:00 pm", "noon"]),
        (1560, ["26:00", timedelta(days=1, hours=2), datetime(1900, 1, 1, 2), datetime(1904, 1, 2, 2), "PT26H00M00S"]),
    ],
)  # fmt: skip
def test_times_as_people_write_them(minutes, cells):
    assert [as_time(cell) for cell in cells] == [minutes] * len(cells)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        *((cell, "ambiguous") for cell in (8, 0.33, "8", "0800", "8.30", "8,5", "8.30h")),
        *((cell, "not a time") for cell in ("8:75", "14:00 am", "morning", "-8:00", True)),
        *((cell, "has a date") for cell in ("2025-03-01 08:00", datetime(2025, 3, 1, 8))),
    ],
)
def test_what_is_no_clear_time_is_refused(cell, words):
    with pytest.raises(InputError, match=words):
        as_time(cell)


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("08:00-12:00", (480, 720)),
        ("8:00 – 12:00", (480, 720)),
        ("from 8am to 2pm", (480, 840)),
        ("9:00-5:00 pm", (540, 1020)),
        ("by 12:00", (None, 720)),
        ("after 8:00", (480, None)),
        ("8:00-", (480, None)),
    ],
)
def test_windows_in_one_cell(cell, window):
    assert as_window(cell) == window


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("9-5", "ambiguous"),
        ("2:00-4:00 pm", "ambiguous"),
        ("8:00-10:00; 14:00-16:00", "not supported"),
        ("8:00", "not a window"),
    ],
)
def test_what_is_no_clear_window_is_refused(cell, words):
    with pytest.raises(InputError, match=words):
        as_window(cell)
