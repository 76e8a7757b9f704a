"""From a table of warehouses to the columns that the compiled half takes."""

import math
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from . import _fields
from ._cells import Floats, cells_of, floats_of, is_missing, is_single
from ._labels import key_of, keys_of, listed
from ._table import Table
from ._warnings import warn, warn_of_rows

Columns = dict[str, Any]
Choice = NDArray[np.bool_]  # Of rows.

# In the order of restock::Family.
FAMILIES = ("normal", "gamma", "lognormal", "uniform", "truncated-normal", "poisson", "negative-binomial")
EMPIRICAL = "empirical"
STOCK_NUMBERS = ("lead_time", "order_cost", "holding_cost", "penalty_cost") + _fields.RULES


def require(table: Table, columns: Columns, field: str, excused: Optional[Choice] = None) -> None:
    """Every row needs a value, but for those that are excused."""
    if excused is not None and excused.all():
        return
    if field not in columns:
        needing = "" if excused is None or not excused.any() else table.rows.name(int(excused.argmin()))
        raise table.lacks(field, needing)
    values = columns[field]
    if math.isnan(values.dot(values)):  # Several times as quick as isnan and any.
        empty = np.isnan(values) if excused is None else np.isnan(values) & ~excused
        table.refuse(empty, f"{field} is nan, but must be a number")


def read_numbers(table: Table, fields: tuple[str, ...]) -> Columns:
    columns: Columns = {field: table.numbers(field) for field in fields if table.has(field)}
    columns["size"] = table.size
    return columns


def read_costs(table: Table, columns: Columns, excused: Optional[Choice] = None) -> None:
    """Checks the fields that every stock needs, and works the holding cost out from a rate."""
    if table.has("holding_rate") and "holding_cost" in columns:
        warn("holding_rate is not used, since there is a holding_cost; drop one of them")
    elif table.has("holding_rate"):
        columns.update(read_numbers(table, ("holding_rate", "unit_cost")))
        require(table, columns, "holding_rate", excused)
        require(table, columns, "unit_cost", excused)
        columns["holding_cost"] = table.numbers("holding_rate") * table.numbers("unit_cost")
    for field in ("lead_time", "order_cost", "holding_cost"):
        require(table, columns, field, excused)


def family_name(text: object, place: str) -> str:
    name = str(text).strip().lower().replace("_", "-").replace(" ", "-")
    if name not in FAMILIES + (EMPIRICAL,):
        choices = ", ".join(FAMILIES + (EMPIRICAL,))
        raise ValueError(f"{place}distribution is {text!r}, but must be one of {choices}")
    return name


def read_families(table: Table, usual: Optional[str]) -> list[Optional[str]]:
    """Each row's own, or else the keyword's."""
    usual = None if usual is None else family_name(usual, "")
    if not table.has("distribution"):
        return [usual] * table.size
    return [
        usual if is_missing(cell) or cell == "" else family_name(cell, f"{table.rows.name(row)}: ")
        for row, cell in enumerate(table.column("distribution"))
    ]


def family_codes(families: list[Optional[str]]) -> Floats:
    return np.array([FAMILIES.index(name) if name in FAMILIES else math.nan for name in families], float)


def read_samples(table: Table, families: list[Optional[str]]) -> dict[int, list[float]]:
    cells = table.column("samples") if table.has("samples") else [None] * table.size
    samples = {}
    for row, (cell, family) in enumerate(zip(cells, families)):
        place = table.rows.name(row)
        if is_missing(cell) and family != EMPIRICAL:
            continue
        if family != EMPIRICAL:
            raise ValueError(f"{place}: there are samples, but the distribution is not 'empirical'")
        if is_single(cell):
            raise ValueError(f"{place}: empirical demand needs a list of lead-time demands in samples")
        samples[row] = floats_of(cells_of(cell, "samples"), "a sample", lambda _: place).tolist()
    return samples


def read_demand(table: Table, columns: Columns, usual: Optional[str], whole: bool) -> None:
    hubs = columns.get("is_hub")
    is_hub = None if hubs is None else hubs != 0
    require(table, columns, "demand_mean", is_hub)
    if (
        usual is None
        and hubs is None
        and not whole
        and not (table.has("distribution") or table.has("samples"))
    ):
        return require(table, columns, "demand_sd")
    families: list[Optional[str]] = [name or "normal" for name in read_families(table, usual)]
    is_empirical = np.array([name == EMPIRICAL for name in families])
    table.refuse(
        is_empirical & (~np.isnan(table.numbers("review_period")) | whole | (hubs is not None)),
        "empirical demand takes no review_period, whole units or hub; choose gamma or negative-binomial",
    )
    if is_hub is not None:
        families = [
            None if hub else "gamma" if name == "normal" else name for name, hub in zip(families, is_hub)
        ]
        reviews = table.numbers("review_period")
        columns["review_period"] = np.where(np.isnan(reviews) & ~is_hub, 0.0, reviews)
    require(
        table, columns, "demand_sd", np.array([name in (None, "poisson", EMPIRICAL) for name in families])
    )
    columns["family"] = family_codes(families)
    columns["samples"] = read_samples(table, families)


def codes_of(keys: list[str]) -> Floats:
    """Numbers the distinct keys in the order in which they first come."""
    codes: dict[str, int] = {}
    return np.array([codes.setdefault(key, len(codes)) for key in keys], float)


def warehouse_names(table: Table, keyword: str) -> list[str]:
    if table.has("warehouse"):
        return table.keys("warehouse")
    if table.rows.labels is None:
        raise ValueError(f"{keyword} needs the rows' names: give the table a column warehouse, or an index")
    return keys_of(table.rows.labels)


def read_hubs(table: Table, columns: Columns, hub: object) -> None:
    """Marks each product's hub, and clears what only the warehouses have."""
    names = warehouse_names(table, "hub")
    is_hub = np.array([name == key_of(hub) for name in names])
    if not is_hub.any():
        raise ValueError(f"hub is {hub!r}, but the warehouses are {listed(list(dict.fromkeys(names)))}")
    products = columns.get("product", np.zeros(table.size)).astype(np.intp)
    table.refuse(
        np.bincount(products, is_hub)[products] != 1, f"its product needs one row for the hub {hub!r}"
    )
    table.refuse(np.bincount(products)[products] == 1, "this hub has no warehouse to supply")
    if not table.is_single("demand_mean"):
        table.refuse(
            is_hub & (np.nan_to_num(table.numbers("demand_mean")) != 0),
            "a hub's demand_mean must be empty or 0; give its own customers a row with a lead_time of 0",
        )
    for field in ("demand_mean", "demand_sd", "penalty_cost"):
        if field in columns:
            columns[field][is_hub] = 0
    columns["is_hub"] = is_hub.astype(float)


def read_warehouses(
    table: Table, distribution: Optional[str] = None, whole: bool = False, hub: object = None
) -> Columns:
    """All but the goal: a row may still lack its penalty."""
    if table.size == 0:
        raise ValueError("a network needs at least one warehouse")
    columns = read_numbers(table, _fields.DEMAND + STOCK_NUMBERS + ("order_multiple",))
    if table.has("product"):
        columns["product"] = codes_of(table.keys("product"))
    if table.has("product") and table.has("warehouse"):
        pairs = codes_of(
            [repr(pair) for pair in zip(table.keys("product"), keys_of(table.column("warehouse")))]
        )
        repeats = np.flatnonzero(np.diff(np.maximum.accumulate(pairs)) == 0) + 1
        warn_of_rows(repeats.tolist(), table.rows.name, "it repeats an earlier row's product and warehouse")
    if hub is not None:
        read_hubs(table, columns, hub)
    read_demand(table, columns, distribution, whole)
    read_costs(table, columns)
    return columns


def require_one_normal_product(table: Table, call: str) -> None:
    """For the calls that take nothing else."""
    if table.has("product"):
        table.refuse(codes_of(table.keys("product")) > 0, f"{call} takes one product, and this is a second")
    is_other = np.array([name not in (None, "normal") for name in read_families(table, None)], bool)
    table.refuse(is_other, f"distribution cannot be honoured: {call} needs normal demand")
    table.refuse_field("order_multiple", f"{call} needs a smooth cost", idle=0)
    warn_of_targets(table)


def target_without_penalty(table: Table, field: str) -> Floats:
    """As in the command, since beside a penalty such a column is often a result and no target."""
    targets = table.numbers(field)
    beside = ~np.isnan(targets) & ~np.isnan(table.numbers("penalty_cost"))
    text = f"{field} is not used beside a penalty_cost; for a target, empty the penalty and call solve"
    warn_of_rows(np.flatnonzero(beside).tolist(), table.rows.name, text)
    targets[beside] = math.nan
    return targets


def warn_of_targets(table: Table) -> None:
    """For the calls in which every row needs a penalty."""
    for field in filter(table.has, _fields.TARGETS):
        target_without_penalty(table, field)
