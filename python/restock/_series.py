"""One item's demand per period: its estimate, and a policy's replay on it."""

import datetime
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _fields
from ._cells import Floats, any_row, cells_of, floats_of, is_single, unpack
from ._dates import read_date
from ._goals import Shortage, model_keywords
from ._labels import is_pandas, labels_of
from ._results import Costs
from ._table import Rows, Table, TableLike
from ._warehouses import FAMILIES, STOCK_NUMBERS, read_costs, read_numbers
from ._warnings import warn

TRENDS = ("steady", "risen", "fallen", "stopped")  # In the order of restock::Trend.
MOST_UNEVEN = 1.5  # Months differ by a tenth, and a gap makes one step at least twice another.


@dataclass(frozen=True)
class DemandEstimate:
    """The plain mean and deviation (sd) per period, whether demand is lumpy, and a family that suits it."""

    mean: float
    sd: float
    lumpy: bool
    family: str


@dataclass(frozen=True)
class HistoryFit:
    """The demand to plan with: its mean and deviation (sd) per period, its family, and whether it is whole.

    The periods before launch are left out. The trend is 'steady', 'risen', 'fallen' or 'stopped'.
    """

    mean: float
    sd: float
    family: str
    whole: bool
    launch: int
    trend: str


@dataclass(frozen=True, eq=False)
class Replay:
    """What a policy would have delivered: its service_level, fill_rate and mean_stock, its orders and cost
    per period, and the path of the stock at each period's end, less backorders."""

    service_level: float
    fill_rate: float
    mean_stock: float
    orders: float
    cost: Costs
    path: Floats = field(repr=False)


def times_of(labels: Any) -> Any:
    """Labels that say when, as an array that sorts: dates, and numbers other than pandas' own for rows."""
    if is_pandas(labels, "DatetimeIndex"):
        return labels.tz_localize(None).to_numpy()
    if all(isinstance(label, datetime.datetime) for label in labels):
        return np.array([label.timestamp() for label in labels])
    dates = [date[0] for date in map(read_date, labels) if date is not None]
    if len(dates) == len(labels):
        return np.array(dates)
    is_given = isinstance(labels, list) or labels.name is not None
    return np.array(labels) if is_given and all(isinstance(x, (int, np.integer)) for x in labels) else None


def read_series(demand: Any) -> Floats:
    """In the order of time, where the labels give that."""
    labels = labels_of(demand)
    rows = Rows(labels, "period")
    values = floats_of([demand] if is_single(demand) else cells_of(demand, "demand"), "demand", rows.name)
    for row in any_row(~(np.isfinite(values) & (values >= 0))):
        raise ValueError(f"{rows.name(row)}: demand is {values[row]}, but must be finite and not negative")
    times = None if labels is None or len(labels) < 2 else times_of(labels)
    if times is None:
        return values
    steps = np.diff(np.sort(times)).astype(float)
    if steps.max() > MOST_UNEVEN * steps.min() or steps.min() == 0:
        warn(
            "the labels of demand are not evenly spaced, but each entry counts as one period; add it up by "
            "period, with 0 where nothing sold"
        )
    return values[np.argsort(times, kind="stable")]


def estimate_demand(demand: ArrayLike) -> DemandEstimate:
    """Estimates demand from its total in each period.

    Arguments:
        demand: A list, an array, a Series, or a dict by period. Every period needs an entry.
    """
    mean, sd, lumpy, family = _core.estimate_demand(read_series(demand))
    return DemandEstimate(mean, sd, lumpy, FAMILIES[family])


def fit_history(demand: ArrayLike, horizon: float, cycle: int = 1) -> HistoryFit:
    """One steady demand to plan with. For demand that moves, use plan.

    Arguments:
        demand: Its total in each period, oldest first unless it is labelled by date.
        horizon: The lead time plus the review period.
        cycle: The periods of its rhythm, which is 7 for days.
    """
    mean, sd, family, whole, launch, trend = _core.fit_history(read_series(demand), horizon, cycle)
    return HistoryFit(mean, sd, FAMILIES[family], whole, launch, TRENDS[trend])


@_fields.documents(warehouse=_fields.COSTS + ("review_period",))
def replay(
    warehouse: TableLike,
    demand: ArrayLike,
    order_quantity: float,
    reorder_point: float,
    *,
    shortage: Shortage = "lost",
) -> Replay:
    """Runs a policy over recorded demand.

    Arguments:
        warehouse: One row, with a period as its unit of time.
        demand: As for fit_history.
        order_quantity, reorder_point: The policy. It is run as given, whatever the limits on orders or stock.
        shortage: Unmet demand is 'lost', or waits as a 'backorder'.
    """
    table = Table(warehouse, _fields.COSTS + ("review_period",))
    if table.size != 1:
        raise ValueError("replay takes one warehouse")
    columns = read_numbers(table, STOCK_NUMBERS)
    read_costs(table, columns)
    table.warn_of_near_misses()
    if table.numbers("lead_time_sd")[0] > 0:
        warn("lead_time_sd is not used: a replay has the mean lead time; simulate lets it vary")
    level, filled, stock, orders, cost, path = _core.replay(
        columns, read_series(demand), order_quantity, reorder_point, model_keywords(shortage)
    )
    return Replay(level, filled, stock, orders, Costs(*cost), unpack(path).copy())
