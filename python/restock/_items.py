"""Joins a history, a forecast and an item list, and reads the list for the items that result."""

import datetime
import math
from typing import Any, Optional

import numpy as np

from . import _fields
from ._cells import Indices, is_missing
from ._dates import DAYS_IN, read_dates
from ._goals import Keywords, Limits, read_targets, settle_penalties
from ._labels import is_pandas
from ._records import Key, Records, name_of, read_items, with_product_index
from ._table import Rows, Table
from ._timeline import Timeline
from ._warehouses import EMPIRICAL, STOCK_NUMBERS, Choice, Columns, codes_of, family_codes, read_costs
from ._warehouses import read_families, read_numbers
from ._warnings import warn, warn_of_rows

TIMES = ("lead_time", "lead_time_sd", "review_period")
AMOUNTS = ("on_hand", "on_order", "backorders", "reserved")
NEEDLESS = {
    "lead_time": 0,
    "lead_time_sd": 0,
    "order_cost": 1,
    "holding_cost": 1,
}  # For an item without demand.


class ItemRows(Rows):
    def __init__(self, keys: list[Key]) -> None:
        super().__init__(None, "item")
        self.keys = keys

    def name(self, row: int) -> str:
        return name_of(self.keys[row])


class ItemList:
    """The user's table of items. One without a product, or without a warehouse, serves them all."""

    def __init__(self, source: Any, history: Records) -> None:
        source = with_product_index(source) if is_pandas(source, "DataFrame") else source
        self.table = Table({} if source is None else source, _fields.ITEM, "item row")
        if not is_pandas(source, "DataFrame") and self.table.rows.labels is not None:
            labels = {} if self.table.has("product") else {"product": list(self.table.rows.labels)}
            own = {field: list(self.table.column(field)) for field in _fields.ITEM if self.table.has(field)}
            self.table.warn_of_near_misses()
            self.table = Table({**own, **labels}, _fields.ITEM, "item row")
        if self.table.size == 0:
            raise ValueError("items is empty")
        self.joins = [self.table.has(field) and history.table.has(field) for field in _fields.KEYS]
        _, first_rows, keys, names = read_items(self.table)
        self.names = dict(zip(first_rows.tolist(), names))
        self.rows = {self.key_for(key): int(row) for key, row in zip(keys, first_rows)}
        if len(self.rows) < self.table.size:
            self._refuse_repeats(history)

    def _refuse_repeats(self, history: Records) -> None:
        if history.table.has("product") and not self.table.has("product"):
            raise self.table.lacks("product", "the join with the history")
        for field in _fields.KEYS:
            if self.table.has(field) and not history.table.has(field):
                raise ValueError(
                    f"items has several rows for one item of the history, which has no column {field}"
                )
        repeats = ~np.isin(np.arange(self.table.size), list(self.rows.values()))
        self.table.refuse(
            repeats, "another row has the same product and warehouse; add their stock up in one"
        )

    def key_for(self, key: Key) -> Key:
        return key[0] if self.joins[0] else "", key[1] if self.joins[1] else ""


class Catalogue:
    """The items to plan, grouped by product, in the order that the command gives them."""

    def __init__(self, history: Records, forecast: Optional[Records], items: Any) -> None:
        self._history, self._list = history, ItemList(items, history)
        self._names = dict(zip(history.keys, history.names))
        keys = list(history.keys) if history.has_row_per_item else sorted(history.keys)
        keys += self._only_forecast(forecast) if forecast is not None else []
        listed = self._list.rows
        self._warn(
            [key for key in keys if self._list.key_for(key) not in listed], "not in items, so left out"
        )
        keys = [key for key in keys if self._list.key_for(key) in listed]
        if not keys:
            raise ValueError(
                "no item of the history is in items; check the spelling of product and warehouse"
            )
        keys += self._unsold(keys)
        products = codes_of([product for product, _ in keys])
        self.keys = [keys[place] for place in np.argsort(products, kind="stable")]
        self.rows = ItemRows(self.keys)
        self._places = {key: place for place, key in enumerate(self.keys)}

    @staticmethod
    def _warn(keys: list[Key], text: str) -> None:
        warn_of_rows(range(len(keys)), lambda place: name_of(keys[place]), text)

    def _history_key(self, key: Key) -> Key:
        """A forecast's warehouses add up if the history has none."""
        return key[0], key[1] if self._history.table.has("warehouse") else ""

    def _only_forecast(self, forecast: Records) -> list[Key]:
        for field in _fields.KEYS:
            in_history, in_forecast = self._history.table.has(field), forecast.table.has(field)
            if in_history != in_forecast and (in_history or field == "product"):
                raise ValueError(f"the forecast and the history must both have a column {field}, or neither")
        own = {self._history_key(key): name for key, name in zip(forecast.keys, forecast.names)}
        new = [key for key in own if key not in self._names]
        self._names.update((key, own[key]) for key in new)
        self._warn(
            new, "not in the history, so planned from the forecast alone; if it is not new, check the code"
        )
        return new

    def _unsold(self, keys: list[Key]) -> list[Key]:
        """The listed items that have stock, but no history. The others get no plan."""
        used = {self._list.key_for(key) for key in keys}
        unsold = {key: row for key, row in self._list.rows.items() if key not in used}
        names_all = self._list.joins == [self._history.table.has(field) for field in _fields.KEYS]
        stock = self._list.table.numbers("on_hand")
        dead = {key: row for key, row in unsold.items() if names_all and stock[row] > 0}
        advice = "check the code, or give your own forecast"
        self._warn(list(dead), f"in items but not in the history, so its stock counts as dead; {advice}")
        others = [key for key in unsold if key not in dead]
        self._warn(others, f"in items but not in the history, so without a plan; {advice}")
        self._names.update((key, self._list.names[row]) for key, row in dead.items())
        return list(dead)

    def items_of(self, records: Records) -> Indices:
        """Each line's item, or -1."""
        places = [self._places.get(self._history_key(key), -1) for key in records.keys]
        return np.array(places, np.intp)[records.item]

    def names(self) -> dict[str, list[Any]]:
        """The columns product and warehouse, as the user writes them."""
        return {
            field: [self._names[key][part] if key[part] else usual for key in self.keys]
            for part, (field, usual) in enumerate(zip(_fields.KEYS, ("", "main")))
        }

    def table(self, grain: str) -> Table:
        """A row per item. A history with a column per period supplies the fields that the list lacks."""
        listed, history = self._list.table, self._history
        listed.warn_of_near_misses()
        rows = [self._list.rows[self._list.key_for(key)] for key in self.keys]
        if len(set(rows)) < len(rows) and listed.has("on_hand") and not listed.is_single("on_hand"):
            warn("one row of items gives several items the same stock; name each product and warehouse there")
        own_rows = dict(zip(history.keys, history.first_rows))
        columns = {}
        for field in _fields.ITEM:
            if listed.has(field) and field not in _fields.KEYS:
                cells = list(listed.column(field))
                columns[field] = [cells[row] for row in rows]
            elif history.table.has(field) and history.has_row_per_item and field not in _fields.KEYS:
                cells = list(history.table.column(field))
                columns[field] = [cells[own_rows[key]] if key in own_rows else None for key in self.keys]
            elif history.table.has(field) and field not in _fields.KEYS + _fields.TEXTS:
                warn(f"the order lines' {field} is not used; give each item's in items")
        for field in TIMES:
            if field in columns:
                columns[field] = [in_periods(cell, grain) for cell in columns[field]]
        table = Table({"product": [product for product, _ in self.keys], **columns}, ())
        table.rows = self.rows
        table.take_near_misses(listed)
        return table


def in_periods(cell: Any, grain: str) -> Any:
    if isinstance(cell, np.timedelta64):
        return cell / np.timedelta64(1, "D") / DAYS_IN[grain]
    is_time = isinstance(cell, datetime.timedelta) and not is_missing(cell)
    return cell / datetime.timedelta(days=1) / DAYS_IN[grain] if is_time else cell


def read_today(table: Table, columns: Columns, timeline: Timeline) -> None:
    columns.update(read_numbers(table, AMOUNTS))
    if table.has("discontinued"):
        columns["discontinued"] = table.answers("discontinued")
    if table.has("due_date"):
        cells = table.column("due_date")
        rows = [
            row for row, cell in enumerate(cells) if not is_missing(cell) and str(cell) not in ("", "NaT")
        ]
        days, _ = read_dates([cells[row] for row in rows], "due_date", lambda at: table.rows.name(rows[at]))
        columns["due"] = np.full(table.size, math.nan)
        columns["due"][rows] = timeline.periods_until(days)


def read_current_policy(table: Table, columns: Columns) -> None:
    """Business systems write 0 for no quantity, and zeros throughout for no policy."""
    point, quantity, most = (table.numbers(field) for field in _fields.CURRENT + ("current_max",))
    has_quantity = quantity > 0
    has_most = (most > 0) & ~has_quantity
    is_upside_down = has_most & (most < point)
    text = "the current policy's maximum is under its minimum, so it is not replayed"
    warn_of_rows(np.flatnonzero(is_upside_down).tolist(), table.rows.name, text)
    is_zeros = (point == 0) & ((quantity == 0) | (most == 0)) & ~has_quantity & ~has_most
    columns["current_reorder_point"] = np.where(is_zeros | is_upside_down, math.nan, point)
    columns["current_order_quantity"] = np.where(has_quantity, quantity, math.nan)
    columns["current_max"] = np.where(has_most & ~is_upside_down, most, math.nan)


def read_item_columns(
    table: Table, idle: Choice, keywords: Keywords, limits: Limits, distribution: Optional[str]
) -> Columns:
    """`idle` are the items that have neither demand nor a forecast, and so need no costs."""
    columns = read_numbers(table, STOCK_NUMBERS + ("order_multiple",))
    columns["product"] = codes_of(list(table.column("product")))
    read_costs(table, columns, idle)
    for field, value in NEEDLESS.items():
        columns[field] = np.where(idle, value, columns.get(field, math.nan))
    for field in ("max_order", "max_stock"):
        if field in columns:  # Business systems write 0 for no limit.
            columns[field][columns[field] == 0] = math.nan
    families = read_families(table, distribution)
    table.refuse(np.array([name == EMPIRICAL for name in families]), "a plan from a history takes no samples")
    columns["family"] = family_codes(families)
    limits.read_footprints(table, columns, idle)
    wanted = [field for field in _fields.TARGETS if keywords[field] is not None]
    read_targets(
        table,
        columns,
        ("fill_rate",) if limits.overall else tuple(wanted) or _fields.TARGETS,
        penalty_first=False,
    )
    settle_penalties(table, columns, keywords, idle)
    read_current_policy(table, columns)
    return columns
