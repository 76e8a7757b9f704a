"""What `plan` gives, as DataFrames with the command's columns."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._cells import is_missing, unpack
from ._results import LIMITS
from ._table import Table
from ._timeline import Timeline
from ._warehouses import FAMILIES

NAMES = ["product", "warehouse"]
ORDER_COLUMNS = ["supplier", *NAMES, "description", "order_now", "unit_cost", "order_value", "position"]
ORDER_COLUMNS += ["shortfall", "late", "days_of_cover", "attention"]
STOCK_COLUMNS = [*NAMES, "description", "position", "excess", "excess_value", "days_of_cover", "attention"]
MONEY = ("order_value", "excess_value", "dead_stock_value", "replayed_value_filled", "replayed_stock_value")


@dataclass(frozen=True, eq=False, repr=False)
class CataloguePlan:
    """A plan for each item, what to order now, and how such plans would have done on the history.

    Attributes:
        orders: What to order now, by supplier and the largest first: supplier, product, warehouse,
            description, order_now, unit_cost, order_value, position, shortfall, late, days_of_cover and
            attention. It is empty if no stock is known.
        excess, dead_stock: The items that have far too much, and those that are not stocked, by value:
            product, warehouse, description, position, excess, excess_value, days_of_cover and attention.
        attention: The items that most need a look: product, warehouse, description, attention and at_stake.
        schedule: For each item and period ahead: product, warehouse, period, demand_mean, order_quantity and
            reorder_point.
        replay: The same for each period that was replayed, with its demand and the stock at its end.
        summary: The whole catalogue's figures, with the keys of the command's JSON.
    """

    orders: Any
    excess: Any
    dead_stock: Any
    attention: Any
    schedule: Any
    replay: Any
    summary: dict[str, Any]
    _items: Any

    def to_frame(self) -> Any:
        """A row per item. What is unknown is NaN.

        Columns:
            product, warehouse, description, supplier, unit_cost: As given.
            order_quantity, reorder_point, order_up_to, max_position, limit: The policy for now.
            safety_stock, service_level, fill_rate, total_cost, true_cost: What it promises.
            demand_mean, demand_sd, distribution, periods, outsized_period, outsized_demand: The forecast
                that it covers, per period, and what that rests on.
            replayed_fill_rate, replayed_service_level, replayed_mean_stock, replayed_cost: Of the replay.
            current_fill_rate, current_service_level, current_mean_stock, current_cost: Of today's policy.
            position, order_now, order_value, shortfall, late, days_of_cover, excess, excess_value: Today.
            attention, at_stake: The weightiest reason to look at it, and the value that is at stake.
        """
        return self._items.copy()

    def __repr__(self) -> str:
        figures = self.summary
        return (
            f"<CataloguePlan by the {figures['time_unit']} for {len(self._items)} items, "
            f"{len(self.orders)} to order: the replay fills {figures['replayed_units_filled']:.2%} of units "
            f"from a mean stock of {figures['replayed_mean_stock']:,.0f}>"
        )


def item_frame(found: dict[str, Any], names: dict[str, Any], table: Table, timeline: Timeline) -> Any:
    import pandas

    columns: dict[str, Any] = {name: unpack(raw) for name, raw in found["columns"].items()}
    limits = [LIMITS[int(code)] for code in columns["limit"]]
    columns["limit"] = np.where(columns.pop("held_by_cover") != 0, "max_cover", limits)
    columns["distribution"] = [FAMILIES[int(code)] for code in columns["distribution"]]
    columns["periods"] = columns["periods"].astype(np.intp)
    columns["outsized_period"] = timeline.names(columns["outsized_period"])
    columns["attention"] = found["reasons"]
    has_stopped = (columns["demand_mean"] == 0) & (columns["periods"] > 0)
    for promise in ("service_level", "fill_rate"):
        columns[promise] = np.where(has_stopped, math.nan, columns[promise])
    for field in ("description", "supplier"):
        cells = table.column(field) if table.has(field) else [""] * table.size
        columns[field] = ["" if is_missing(cell) else cell for cell in cells]
    columns["unit_cost"] = table.numbers("unit_cost")
    if not table.has("unit_cost"):
        columns["order_value"] = columns["excess_value"] = columns["unit_cost"]
    return pandas.DataFrame({**names, **columns}, copy=True)


def period_frame(items: Any, item: Any, periods: Any, figures: dict[str, bytes]) -> Any:
    frame = items[NAMES].iloc[item].reset_index(drop=True)
    return frame.assign(period=periods, **{name: unpack(raw).copy() for name, raw in figures.items()})


def catalogue_plan(
    found: dict[str, Any], names: dict[str, Any], table: Table, timeline: Timeline, now: int
) -> CataloguePlan:
    """The lists keep the index of `to_frame`. The plan starts with period `now`."""
    items = item_frame(found, names, table, timeline)
    orders = items.loc[found["orders"], ORDER_COLUMNS]
    ahead = len(unpack(found["schedule"]["demand_mean"])) // len(items)
    coming = np.tile(now + np.arange(ahead, dtype=float), len(items))
    replay = found["replay"]
    replayed_items, replayed = unpack(replay.pop("item")).astype(np.intp), unpack(replay.pop("period"))
    summary = {
        key: value for key, value in found["summary"].items() if table.has("unit_cost") or key not in MONEY
    }
    return CataloguePlan(
        orders=orders.iloc[np.argsort(orders["supplier"].factorize()[0], kind="stable")],
        excess=items.loc[found["excess"], STOCK_COLUMNS],
        dead_stock=items.loc[found["dead_stock"], STOCK_COLUMNS],
        attention=items.loc[found["attention"], [*NAMES, "description", "attention", "at_stake"]],
        schedule=period_frame(
            items, np.repeat(items.index, ahead), timeline.names(coming), found["schedule"]
        ),
        replay=period_frame(items, replayed_items, timeline.names(replayed), replay),
        summary={"time_unit": timeline.grain, "held_out_periods": timeline.periods - now, **summary},
        _items=items,
    )
