"""Plans for a table of warehouses, and what can be asked of a plan."""

from typing import Any, Callable, Optional

import numpy as np

from . import _core, _fields
from ._cells import unpack
from ._goals import Keywords, Limits, Overall, Room, Shortage
from ._goals import add_goal, check_hub_targets, has_aim, model_keywords, optimises_level, read_targets
from ._goals import settle_penalties, thread_count, whole
from ._labels import is_pandas
from ._results import Plan, Source
from ._table import Table, TableLike
from ._warehouses import Columns, read_numbers, read_warehouses, require, warehouse_names, warn_of_targets
from ._warnings import warn_of_findings, warn_of_rows

NO_LIMITS = Limits(None, None, None, None)


def run(
    call: Callable[[Columns, Keywords], dict[str, Any]],
    table: Table,
    columns: Columns,
    keywords: Keywords,
    limits: Limits = NO_LIMITS,
    is_optimum: bool = False,
) -> Plan:
    table.warn_of_near_misses()
    try:
        found = call(columns, keywords)
    except ValueError as error:
        raise limits.blame(error, table.rows) from None
    warn_of_findings(found.pop("findings"), table.rows.name)
    summary = limits.summary(found.pop("limits")) if limits.any else {}
    if "baseline_costs" in found and call is _core.solve:
        summary["baseline_cost"] = float(unpack(found["baseline_costs"]).sum())
    in_index = is_pandas(table.source, "DataFrame") and "product" in table.source.index.names
    products = list(table.column("product")) if table.has("product") and not in_index else None
    return Plan(found, Source(table.rows, columns, keywords, is_optimum, products), summary)


def targets_that_count(keywords: Keywords) -> tuple[str, ...]:
    if keywords.get("overall"):
        return ("fill_rate",)
    return () if has_aim(keywords) or optimises_level(keywords) else _fields.TARGETS


def read_shared(table: Table, columns: Columns, keywords: Keywords, limits: Limits) -> None:
    limits.read_footprints(table, columns)
    columns.update(read_numbers(table, _fields.CURRENT))
    if "current_order_quantity" in columns:
        columns["current_order_quantity"][columns["current_order_quantity"] == 0] = np.nan
    if limits.room is not None:
        has_one_place = table.has("product") and not table.has("warehouse")
        names = ["main"] * table.size if has_one_place else warehouse_names(table, "room")
        limits.read_rooms(names, columns, keywords)


@_fields.documents(table=_fields.SOLVED)
def solve(
    table: TableLike,
    *,
    shortage: Shortage = "lost",
    distribution: Optional[str] = None,
    service_level: Optional[float] = None,
    fill_rate: Optional[float] = None,
    separate_levels: bool = False,
    whole_units: bool = False,
    min_service_level: Optional[float] = None,
    max_service_level: Optional[float] = None,
    overflow_probability: Optional[float] = None,
    hub: object = None,
    overall: Overall = None,
    min_fill_rate: Optional[float] = None,
    budget: Optional[float] = None,
    room: Room = None,
    warn: bool = True,
    threads: Optional[int] = None,
) -> Plan:
    """The cheapest plan, in which each product's warehouses share one service level.

    Raises ValueError for bad input, and names the row. Warns where the model does not suit a row.

    Arguments:
        table: A DataFrame or a dict of columns, with a row per warehouse. All share one unit of time.
        shortage: Unmet demand is 'lost', or waits as a 'backorder'.
        distribution: For the rows that name none: 'normal' (the default), 'gamma', 'lognormal', 'uniform',
            'truncated-normal', 'poisson', 'negative-binomial' or 'empirical'.
        service_level: Fixes the level of all rows.
        fill_rate: The share of demand that each row must meet. It takes the place of any penalty.
        separate_levels: Gives each row its own cheapest level.
        whole_units: Whole quantities and reorder points. It needs a review_period.
        min_service_level, max_service_level: Bounds on the level; 0.5 and 1 - 1e-9.
        overflow_probability: The chance that a delivery may exceed max_stock; 0.
        hub: The warehouse that supplies each product's others, and has no demand of its own.
        overall: Makes fill_rate one for all products together, by 'units' or by 'value'.
        min_fill_rate: What each row keeps under an overall fill rate; 0.8.
        budget: The most that the mean stock may be worth. Without a penalty or a target, it buys fill rate.
        room: The most volume that the mean stock may take in each warehouse, or a dict by warehouse.
        warn: False skips the check that the model suits each row, which can take longer than the plan.
        threads: The most that products are shared among; one for each core.
    """
    keywords = model_keywords(shortage, min_service_level, max_service_level, overflow_probability)
    add_goal(keywords, service_level, fill_rate, separate_levels)
    keywords.update(whole_units=bool(whole_units), warn=bool(warn), threads=thread_count(threads))
    limits = Limits(overall, min_fill_rate, budget, room)
    if hub is not None and (limits.any or separate_levels):
        raise ValueError("hub excludes separate_levels, overall, budget and room")
    rows = Table(table, _fields.SOLVED)
    columns = read_warehouses(rows, distribution, whole_units, hub)
    if limits.any:
        limits.add_to(keywords)
        read_shared(rows, columns, keywords, limits)
    read_targets(rows, columns, targets_that_count(keywords), penalty_first=overall is None)
    if hub is not None:
        check_hub_targets(rows, columns)
    settle_penalties(rows, columns, keywords, None if hub is None else columns["is_hub"] != 0)
    has_target = service_level is not None or fill_rate is not None
    has_target |= any(field in columns and not np.isnan(columns[field]).all() for field in _fields.TARGETS)
    is_optimum = not (has_target or separate_levels or limits.any or hub is not None)
    return run(_core.solve, rows, columns, keywords, limits, is_optimum)


@_fields.documents(table=_fields.PRICED)
def baseline(
    table: TableLike,
    *,
    shortage: Shortage = "lost",
    distribution: Optional[str] = None,
    min_service_level: Optional[float] = None,
    max_service_level: Optional[float] = None,
    overflow_probability: Optional[float] = None,
) -> Plan:
    """The classical plan, with Wilson's quantities.

    Arguments:
        table, shortage, distribution, min_service_level, max_service_level, overflow_probability: As for
            solve. Each row needs a penalty_cost.
    """
    keywords = model_keywords(shortage, min_service_level, max_service_level, overflow_probability)
    rows = Table(table, _fields.PRICED)
    warn_of_targets(rows)
    columns = read_warehouses(rows, distribution)
    require(rows, columns, "penalty_cost")
    return run(_core.baseline, rows, columns, keywords)


@_fields.documents(table=_fields.PRICED)
def performance(
    table: TableLike,
    order_quantity: Any,
    reorder_point: Any,
    *,
    shortage: Shortage = "lost",
    distribution: Optional[str] = None,
    whole_units: bool = False,
    hub: object = None,
) -> Plan:
    """What the model expects of your own policies, whether or not the order limits allow them.

    Arguments:
        order_quantity, reorder_point: One for each row, or one for all. A Series is lined up by label.
        table, shortage, distribution, whole_units, hub: As for solve. The penalty_cost is optional.
    """
    keywords = {**model_keywords(shortage), "whole_units": bool(whole_units)}
    rows = Table(table, _fields.PRICED)
    columns = read_warehouses(rows, distribution, whole_units, hub)
    for field, values in (("order_quantity", order_quantity), ("reorder_point", reorder_point)):
        columns[field] = rows.beside(values, field)
        require(rows, columns, field)
    return run(_core.performance, rows, columns, keywords)


def source_of(plan: Plan) -> Source:
    if not isinstance(plan, Plan):
        raise TypeError(f"plan is a {type(plan).__name__}, but must be what solve or performance gave")
    return plan._source


def simulate(plan: Plan, *, seed: int = 1, cycles: int = 20000, threads: Optional[int] = None) -> Any:
    """Runs a plan against random customers, with none of the model's formulas.

    Gives a DataFrame with a row for each one that is stocked. Beside order_quantity and reorder_point it has
    service_level, fill_rate, ordering_cost, holding_cost, penalty_cost, total_cost and with a hub mean_wait,
    each as model_..., as simulated_..., and as the ..._half_width of a 95% interval.

    Arguments:
        plan: From solve, baseline or performance.
        seed: The same seed gives the same result.
        cycles: Order cycles per warehouse, at least 400.
        threads: The most that products are shared among; one for each core.
    """
    source = source_of(plan)
    columns = {**source.columns, "order_quantity": plan.order_quantity, "reorder_point": plan.reorder_point}
    keywords = {**source.keywords, "threads": thread_count(threads)}
    keywords.update(seed=whole("seed", seed, 0), cycles=whole("cycles", cycles, 400))
    try:
        figures, other_shape = _core.simulate(columns, keywords)
    except ValueError as error:
        raise source.rows.blame(error) from None
    frame = source.rows.frame({name: unpack(raw) for name, raw in figures.items()})
    for rows, text in (
        (
            unpack(other_shape),
            "the simulated demand has its mean and deviation, but not its distribution's shape",
        ),
        (frame["order_quantity"] != plan.order_quantity, "the order quantity is rounded to whole units"),
    ):
        warn_of_rows(np.flatnonzero(rows).tolist(), source.rows.name, text)
    return frame[plan.order_quantity > 0]


def sensitivities(plan: Plan) -> Any:
    """The derivative of the optimal cost in each input of each row, as a DataFrame.

    Its columns are demand_mean, demand_sd, demand_variance, lead_time, lead_time_sd, review_period,
    order_cost, holding_cost, penalty_cost, min_order, max_order and order_multiple.

    Arguments:
        plan: From solve, for normal demand with penalties and a shared level. No max_stock may bind.
    """
    source = source_of(plan)
    if not source.is_optimum:
        raise ValueError("sensitivities needs a plan from solve, without a target, a hub or shared limits")
    try:
        slopes = _core.sensitivities(source.columns, source.keywords)
    except ValueError as error:
        raise source.rows.blame(error) from None
    return source.rows.frame({name: unpack(raw) for name, raw in slopes.items()})
