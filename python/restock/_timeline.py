"""The periods that a history covers, and its lines and a forecast's in the compiled half's terms."""

from typing import Any, Optional

import numpy as np

from ._cells import Floats, Indices
from ._dates import DAYS_IN, GRAINS, LEAST_TO_GUESS, first_day, grain_by_spacing, period_of, read_date, today
from ._records import Records, name_of
from ._warehouses import Choice, Columns
from ._warnings import warn, warn_of_rows

MOST_DAYS_AHEAD = 20 * 365  # Further ahead is a mistyped year, and no horizon reaches it.
LEAST_ODD_GAP = 62  # Days. A shorter silence of the whole catalogue may be a holiday.


def day_of(keyword: str, value: Any, history: Records) -> int:
    date = read_date(value)
    if date is None or date[1] != "day" or not history.is_dated:
        raise ValueError(f"{keyword} is {value!r}, but must be a day such as 2024-01-31, for a dated history")
    return date[0]


def text_of(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


class Timeline:
    """Whole periods only, since a part of one would pass for a weak one."""

    def __init__(self, history: Records, period: Optional[str], start: Any, end: Any) -> None:
        if period is not None and history.grain not in ("day", period):
            raise ValueError(
                f"period is {period!r}, but each date of the history stands for a {history.grain}"
            )
        self.grain = grain = period or history.grain
        self.is_dated = history.is_dated
        days = np.unique(history.day[~np.isnan(history.amount)] if history.has_row_per_item else history.day)
        if len(days) == 0:
            raise ValueError("every period of the history is empty")
        first = days[0] if start is None else day_of("start", start, history)
        last = days[-1] if end is None else day_of("end", end, history)
        shrink = int(grain != history.grain)
        self.first = int(period_of(grain, first - shrink)) + shrink
        stop = int(period_of(grain, last + shrink)) - shrink + 1
        running = int(period_of(grain, today()))
        if self.is_dated and end is None and self.first + 2 <= running < stop:
            stop = running
            unended = text_of(int(first_day(grain, stop)))
            warn(f"the {grain}s from {unended} on have not ended, and are left out; end= takes them in")
        self.periods = stop - self.first
        if self.periods < 2:
            raise ValueError(f"the history holds fewer than two whole {grain}s")
        self._warn_of_gap(days, history.grain)

    def _warn_of_gap(self, days: Indices, grain: str) -> None:
        stride = np.gcd.reduce(np.diff(period_of(grain, days)))
        if grain != "day" and stride > 1:
            warn(
                f"the dates are all a multiple of {stride} {grain}s apart, and the {grain}s between "
                f"count as no demand; if each line is a total for {stride}, give totals per {grain}"
            )
        first, after = self.starts(0, self.periods)[[0, -1]]
        gaps = np.diff(np.clip(days, first, after))
        for at in np.flatnonzero(gaps > max(LEAST_ODD_GAP, 2 * DAYS_IN[grain], (after - first) / 3))[:1]:
            warn(
                f"nothing is ordered between {text_of(days[at])} and {text_of(days[at + 1])}, and that "
                "counts as no demand; if a date is mistyped, mend it or pass start and end"
            )

    def starts(self, first: int, count: int) -> Indices:
        """The first day of each of so many periods, and the day after them."""
        return first_day(self.grain, self.first + first + np.arange(count + 1))

    def starts_ahead(self, now: int) -> Indices:
        return self.starts(now, int(MOST_DAYS_AHEAD / DAYS_IN[self.grain]))

    def periods_until(self, days: Indices) -> Floats:
        """From the history's end; from today, if it has no dates."""
        end = self.starts(self.periods, 0)[0] if self.is_dated else today()
        return np.asarray((days - end) / DAYS_IN[self.grain], np.float64)

    def names(self, periods: Floats) -> Any:
        """The first day of each, or its number from 1 if the history has no dates. NaN stays missing."""
        if not self.is_dated:
            return periods + 1 if np.isnan(periods).any() else periods.astype(np.intp) + 1
        days = first_day(self.grain, self.first + np.nan_to_num(periods)).astype("datetime64[D]")
        return np.where(np.isnan(periods), np.datetime64("NaT"), days).astype("datetime64[ns]")

    @property
    def code(self) -> int:
        return GRAINS.index(self.grain)


def as_columns(**columns: Any) -> Columns:
    arrays = {name: np.ascontiguousarray(values, np.float64) for name, values in columns.items()}
    return {**arrays, "size": len(arrays["item"])}


def spans_of(grain: str, days: Indices) -> tuple[Indices, Indices]:
    """The first day of each one's period, and the day after it."""
    periods = period_of(grain, days)
    return first_day(grain, periods), first_day(grain, periods + 1)


def demand_lines(history: Records, item: Indices) -> tuple[Columns, Columns]:
    """The lines that count, and the days without stock. `item` is each line's, or -1 to leave it out."""
    table, amount = history.table, history.amount
    is_out = np.zeros(len(item), bool)
    if table.has("in_stock") and not history.has_row_per_item:
        is_out = table.answers("in_stock") == 0
    if not history.has_row_per_item:
        table.refuse(
            np.isnan(amount) & ~is_out, "quantity is empty; write 0, or say that it was not in_stock"
        )
    if (amount < 0).sum() > (amount > 0).sum():
        raise ValueError(
            "most quantities are negative; if this is a stock ledger, pass only its issues, negated"
        )
    first, after = spans_of(history.grain, history.day)
    # One line without stock makes the item's whole date unknown.
    dates = item * (first.max() - first.min() + 1) + first - first.min()
    _, unknown = np.unique(np.where(is_out & (item >= 0), dates, -1), return_index=True)
    unknown = unknown[is_out[unknown] & (item[unknown] >= 0)]
    counts = (item >= 0) & ~np.isin(dates, dates[unknown]) & (np.nan_to_num(amount) != 0)
    lengths = after[unknown] - first[unknown]
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return (
        as_columns(item=item[counts], day=history.day[counts], quantity=amount[counts]),
        as_columns(item=np.repeat(item[unknown], lengths), day=np.repeat(first[unknown], lengths) + offsets),
    )


def forecast_grain(forecast: Records, timeline: Timeline) -> str:
    dates = len(np.unique(forecast.day))
    if forecast.grain != "day" or dates >= LEAST_TO_GUESS:
        return forecast.grain
    grain = grain_by_spacing(forecast.day, 2)
    if dates > 1 and grain in ("day", timeline.grain):
        return grain
    raise ValueError(
        "the forecast's few dates could be days, weeks or months; label them like 2024-W05 or 2024-01"
    )


def warn_of_sparse_items(forecast: Records, ahead: Choice, grain: str) -> None:
    import pandas

    periods = pandas.Series(period_of(grain, forecast.day[ahead])).groupby(forecast.item[ahead])
    is_sparse = 2 * periods.nunique() < periods.max() - periods.min()
    warn_of_rows(
        [] if forecast.has_row_per_item else is_sparse.index[is_sparse].tolist(),
        lambda item: name_of(forecast.keys[item]),
        f"each line of the forecast is read as one {grain}, and most {grain}s between them count as 0; if "
        "the lines are totals for longer, give them all per week, month or quarter",
    )


def forecast_lines(forecast: Records, item: Indices, timeline: Timeline, now: int) -> Columns:
    """`item` is each line's, or -1 to leave it out. The plan starts with period `now`."""
    if forecast.is_dated != timeline.is_dated:
        raise ValueError("the forecast and the history must both be dated, or both be numbered")
    grain, start = forecast_grain(forecast, timeline), timeline.starts(now, 0)[0]
    first, after = spans_of(grain, forecast.day)
    shift = 0 if forecast.is_dated else start - first.min()
    # Weeks that start on the plan's first day are meant to, whatever its weekday.
    if forecast.is_dated and (grain, timeline.grain) == ("week", "day") and start in forecast.day:
        shift = start - spans_of(grain, start)[0]
    deviations = forecast.table.numbers("forecast_sd")[forecast.row]
    for line in np.flatnonzero((forecast.amount < 0) | (deviations < 0))[:1]:
        raise ValueError(
            f"{forecast.table.rows.name(forecast.row[line])}: no forecast can be negative; write 0"
        )
    ahead = ~np.isnan(forecast.amount) & (after + shift > start)
    if not ahead.any():
        raise ValueError(f"the forecast has nothing for {text_of(start)} or later, where the plan starts")
    if (begins := (first + shift)[ahead].min()) >= timeline.starts(now + 1, 0)[0]:
        warn(
            f"the forecast starts at {text_of(begins)}, but the plan at {text_of(start)}; "
            "until then the history's forecast holds"
        )
    warn_of_sparse_items(forecast, ahead, grain)
    kept = item >= 0
    lines = {
        "from": first + shift,
        "to": after + shift,
        "mean": forecast.amount,
        "sd": deviations,
        "item": item,
    }
    return as_columns(**{name: values[kept] for name, values in lines.items()})
