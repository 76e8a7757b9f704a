"""Dates and periods, as days since 1970. Weeks start on Monday."""

import datetime
import re
from typing import Any, Optional

import numpy as np

from ._cells import Indices, Namer, is_missing
from ._labels import is_pandas

GRAINS = ("day", "week", "month", "quarter")  # In the order of restock::Period.
DAYS_IN = {"day": 1, "week": 7, "month": 365 / 12, "quarter": 365 / 4}
MONTHS_IN = {"month": 1, "quarter": 3}
FIRST_MONDAY = 4  # 1970 began on a Thursday.
EPOCH = datetime.date(1970, 1, 1)
LEAST_TO_GUESS = 4  # Fewer dates are too few for their spacing to show what each stands for.
PANDAS_GRAINS = {"D": "day", "B": "day", "W": "week", "M": "month", "Q": "quarter"}


def period_of(grain: str, days: Any) -> Indices:
    """Periods that follow each other have numbers that do."""
    whole = np.asarray(days, np.intp)
    if grain in MONTHS_IN:
        return whole.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp) // MONTHS_IN[grain]
    return whole if grain == "day" else (whole - FIRST_MONDAY) // 7


def first_day(grain: str, periods: Any) -> Indices:
    whole = np.asarray(periods, np.intp)
    if grain in MONTHS_IN:
        return (
            np.asarray(whole * MONTHS_IN[grain])
            .astype("datetime64[M]")
            .astype("datetime64[D]")
            .astype(np.intp)
        )
    return whole if grain == "day" else whole * 7 + FIRST_MONDAY


def today() -> int:
    return (datetime.date.today() - EPOCH).days


def read_text(text: str) -> Optional[tuple[datetime.date, str]]:
    """Only spellings that leave no doubt."""
    if found := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)([ T]\d.*)?", text):
        return datetime.date(int(found[1]), int(found[2]), int(found[3])), "day"
    if found := re.fullmatch(r"(\d{4})-?W(\d\d?)", text):
        return datetime.date.fromisocalendar(int(found[1]), int(found[2]), 1), "week"
    if found := re.fullmatch(r"(\d{4})-(\d\d)", text):
        return datetime.date(int(found[1]), int(found[2]), 1), "month"
    if found := re.fullmatch(r"(\d{4})-?Q([1-4])", text):
        return datetime.date(int(found[1]), 3 * int(found[2]) - 2, 1), "quarter"
    return None


def read_date(cell: Any) -> Optional[tuple[int, str]]:
    """The day, and the period that the cell says it stands for. None if it is no date."""
    found = None
    if is_missing(cell):
        return None
    if isinstance(cell, np.datetime64):
        return None if np.isnat(cell) else read_date(str(cell))
    if isinstance(cell, datetime.date):
        found = datetime.date(cell.year, cell.month, cell.day), "day"
    elif is_pandas(cell, "Period") and cell.freq.name.split("-")[0] in PANDAS_GRAINS and cell.freq.n == 1:
        found = cell.start_time.date(), PANDAS_GRAINS[cell.freq.name.split("-")[0]]
    elif isinstance(cell, str):
        try:
            found = read_text(cell.strip())
        except ValueError:  # There is no such day.
            pass
    return None if found is None else ((found[0] - EPOCH).days, found[1])


def read_dates(column: Any, field: str, name: Namer) -> tuple[Indices, str]:
    """Each row's day, and the period that the cells say they stand for."""
    import pandas

    cells = pandas.Series(column if hasattr(column, "dtype") else list(column))
    if cells.dtype.kind == "M":
        cells = cells.dt.tz_localize(None).dt.normalize()
    codes, distinct = pandas.factorize(cells)
    dates = [read_date(cell) for cell in distinct] + [None]  # An empty cell has the code -1.
    for row in np.flatnonzero(np.array([date is None for date in dates])[codes])[:1]:
        raise ValueError(
            f"{name(row)}: {field} is {cells.iloc[row]!r}, but must be a date such as 2024-01-31; "
            "pandas.to_datetime reads other spellings"
        )
    known = [date for date in dates if date is not None]
    grains = sorted({grain for _, grain in known})
    if len(grains) > 1:
        raise ValueError(f"{field} mixes {grains[0]}s and {grains[1]}s")
    return np.array([day for day, _ in known], np.intp)[codes], grains[0] if grains else "day"


def grain_by_spacing(days: Indices, least: int = LEAST_TO_GUESS) -> str:
    """What plain dates stand for: a week if all are whole weeks apart, and likewise a month or a quarter."""
    distinct = np.unique(days)
    if len(distinct) < least:
        return "day"
    steps, months = np.diff(distinct), period_of("month", distinct)
    on_edge = any((period_of("month", distinct + side) != months).all() for side in (-1, 1))
    # The first working day of each month wanders a little.
    monthly = ((np.diff(months) == 1) & (steps >= 25) & (steps <= 36)).all() and (steps != 28).any()
    if on_edge or monthly:
        return "quarter" if (np.diff(months) == 3).all() else "month"
    return "week" if (steps % 7 == 0).all() else "day"
