"""From the history of a catalogue to a tested plan and an order list."""

from typing import Any, Literal, Optional

import numpy as np

from . import _core, _fields
from ._catalogue_plan import CataloguePlan, catalogue_plan
from ._cells import unpack
from ._dates import DAYS_IN, GRAINS
from ._goals import Limits, Overall, Room, Shortage, add_goal, model_keywords, real, thread_count, whole
from ._items import Catalogue, read_item_columns, read_today
from ._records import read_records
from ._table import Table
from ._timeline import Timeline, as_columns, demand_lines, forecast_lines
from ._warnings import warn, warn_of_findings, warn_of_rows

MOST_YEARS_AHEAD = 10  # The forecast only repeats its year.


def periods_held_out(share: Optional[float], timeline: Timeline) -> int:
    if share is None:
        return 0
    held = int(share * timeline.periods + 0.5)
    if not 0 < share < 1 or held == 0 or timeline.periods - held < 2:
        raise ValueError(
            f"holdout must be a share that leaves two {timeline.grain}s to fit and one to replay"
        )
    return held


def periods_ahead(ahead: int, timeline: Timeline) -> int:
    if whole("ahead", ahead, 0) > np.ceil(MOST_YEARS_AHEAD * 365 / DAYS_IN[timeline.grain]):
        raise ValueError(f"ahead is {ahead} {timeline.grain}s, but may be at most {MOST_YEARS_AHEAD} years")
    return int(ahead)


def warn_of_plan(found: dict[str, Any], table: Table, timeline: Timeline, now: int) -> None:
    figures = {name: unpack(found["columns"][name]) for name in ("at_stake", "order_quantity", "position")}
    for rows in found["findings"].values():  # A warning names only its first few.
        rows.sort(key=figures["at_stake"].__getitem__, reverse=True)
    warn_of_findings(found["findings"], table.rows.name)
    if table.has("on_hand") and now == timeline.periods:
        unknown = np.flatnonzero(np.isnan(figures["position"]) & (figures["order_quantity"] > 0)).tolist()
        warn_of_rows(unknown, table.rows.name, "the stock is unknown, so nothing is ordered; fill in on_hand")
    warn_of_rows(
        found["periods_over_limits"],
        lambda period: f"{timeline.grain} {period + 1} of the schedule",
        "the forecast does not fit the limits, so they are broken there; raise them, or lower the target",
    )
    if found["replayed_over_limits"]:
        warn("the replay held more than a limit, since stock was left over; if it is strict, leave a margin")


@_fields.documents(history=_fields.HISTORY, items=_fields.ITEM, forecast=_fields.FORECAST)
def plan(
    history: Any,
    items: Any = None,
    *,
    fill_rate: Optional[float] = None,
    service_level: Optional[float] = None,
    forecast: Any = None,
    ahead: int = 0,
    holdout: Optional[float] = None,
    period: Optional[Literal["day", "week", "month", "quarter"]] = None,
    start: Any = None,
    end: Any = None,
    max_cover: Optional[float] = None,
    overall: Overall = None,
    min_fill_rate: Optional[float] = None,
    budget: Optional[float] = None,
    room: Room = None,
    shortage: Shortage = "lost",
    distribution: Optional[str] = None,
    separate_levels: bool = False,
    min_service_level: Optional[float] = None,
    max_service_level: Optional[float] = None,
    overflow_probability: Optional[float] = None,
    threads: Optional[int] = None,
) -> CataloguePlan:
    """Forecasts each item, plans it, says what to order, and replays such plans on the history.

    Pass the whole catalogue at once, since its items learn from one another. It needs pandas.

    One period is the unit of time: of lead_time and review_period, and of holding_cost and holding_rate.
    That is a day for order lines, but a week or a month if each date stands for one. summary['time_unit']
    says which. A lead time may also be a Timedelta.

    Arguments:
        history: Order lines; or a row per item with a column per period, where NaN is no sale; or a row per
            date with a column per item.
        items: A row per item, or a dict of values for all. A limit of 0 is none. A history with a column per
            period may hold these columns itself.
        fill_rate, service_level: The target of the items that have none of their own.
        forecast: Your own demand for the periods to come, laid out as a history is.
        ahead: The periods of the schedule.
        holdout: Plans once on the earlier part, and replays on this last share. Nothing is ordered.
        period: Adds order lines up by 'week', 'month' or 'quarter', and reviews once in each.
        start, end: The first and the last day that the history covers, if not its first and last date.
        max_cover: The days of demand that one lot may cover; 365.
        distribution: For the items that name none. Otherwise it is gamma, or a count for slow items.
        overall, min_fill_rate, budget, room, shortage, separate_levels, min_service_level, max_service_level,
            overflow_probability, threads: As for solve.
    """
    if period is not None and period not in GRAINS:
        raise ValueError(f"period is {period!r}, but must be one of {', '.join(GRAINS)}")
    keywords = model_keywords(shortage, min_service_level, max_service_level, overflow_probability)
    add_goal(keywords, service_level, fill_rate, separate_levels)
    limits = Limits(overall, min_fill_rate, budget, room)
    limits.add_to(keywords)

    past = read_records(history, "history", period)
    own = None if forecast is None else read_records(forecast, "forecast", past.grain)
    for records in filter(None, (past, own)):
        records.table.warn_of_near_misses()
    timeline = Timeline(past, period, start, end)
    now = timeline.periods - periods_held_out(holdout, timeline)
    catalogue = Catalogue(past, own, items)
    lines, unknown = demand_lines(past, catalogue.items_of(past))
    coming = (
        as_columns(item=[]) if own is None else forecast_lines(own, catalogue.items_of(own), timeline, now)
    )

    table, names = catalogue.table(timeline.grain), catalogue.names()
    idle = ~np.isin(np.arange(table.size), np.append(lines["item"][lines["quantity"] > 0], coming["item"]))
    columns = read_item_columns(table, idle, keywords, limits, distribution)
    read_today(table, columns, timeline)
    if room is not None:
        limits.read_rooms([place or "main" for _, place in catalogue.keys], columns, keywords)
    keywords.update(
        period=timeline.code,
        starts=timeline.starts(0, timeline.periods).tolist(),
        forecast_starts=None if own is None else timeline.starts_ahead(now).tolist(),
        ahead=periods_ahead(ahead, timeline),
        holdout=timeline.periods - now,
        max_cover=real("max_cover", max_cover),
        threads=thread_count(threads),
    )
    try:
        found = _core.plan(columns, lines, unknown, coming, keywords)
    except ValueError as error:
        raise limits.blame(error, table.rows) from None
    warn_of_plan(found, table, timeline, now)
    if limits.any:
        found["summary"].update(limits.summary(found["limits"]))
    return catalogue_plan(found, names, table, timeline, now)
