"""A history or a forecast, in any of its layouts, as dated lines."""

import math
import re
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from . import _fields
from ._cells import Floats, Indices, floats_of
from ._dates import GRAINS, first_day, grain_by_spacing, read_date, read_dates
from ._labels import axis_labels, is_pandas, key_of
from ._table import Table
from ._warnings import warn

Key = tuple[str, str]  # A product and a warehouse; "" for the one that a table does not name.
TOTALS = ("all", "total", "grand total")


@dataclass
class Records:
    table: Table
    keys: list[Key]  # The distinct items.
    names: list[tuple[Any, Any]]  # The same, as the table writes them.
    first_rows: Indices  # Of each item.
    item: Indices  # These four are per line.
    row: Indices
    day: Indices
    amount: Floats  # NaN for an empty cell.
    grain: str  # What a line's date stands for.
    is_dated: bool  # Otherwise the periods are only numbered.
    has_row_per_item: bool


def name_of(key: Key) -> str:
    return " at ".join(repr(part) for part in key if part) or "the item"


def as_frame(source: Any, what: str) -> Any:
    """With a column product, if its index or its columns are the products."""
    import pandas

    if is_pandas(source, "Series"):
        is_by_date = source.index.nlevels == 1 and len(source) > 0 and read_date(source.index[0]) is not None
        source = source.rename_axis("date") if is_by_date else source
        source = source.rename("quantity" if what == "history" else "forecast").to_frame()
    if not hasattr(source, "keys"):
        raise TypeError(f"{what} must be a DataFrame")
    frame = source if is_pandas(source, "DataFrame") else pandas.DataFrame(source)
    if frame.empty:
        raise ValueError(f"{what} is empty")
    return frame.set_axis(axis_labels(frame.columns), axis=1)


def with_product_index(frame: Any) -> Any:
    """An index of text, or one that has a name of its own, names the products if no column does."""
    index = frame.index
    if "product" in frame.columns or index.nlevels > 1 or index.name in _fields.MEANINGS:
        return frame
    return frame.rename_axis("product") if index.name is not None or index.dtype.kind == "O" else frame


def by_item(frame: Any, amount: str) -> Any:
    """Turns a row per date and a column per item round. Other layouts stay as they are."""
    fields = (amount, "quantity") + _fields.KEYS
    if any(name in fields or _fields.meant_by(str(name), fields) for name in frame.columns):
        return frame
    dated = frame.set_index("date") if "date" in frame.columns else frame
    if dated.index.nlevels > 1 or read_date(dated.index[0]) is None:
        return frame
    if dated.columns.nlevels == 1:
        dated = dated.rename_axis(columns="warehouse" if dated.columns.name == "warehouse" else "product")
    return dated.T


def read_items(table: Table) -> tuple[Indices, Indices, list[Key], list[tuple[Any, Any]]]:
    """Each row's item, and each item's first row, key and names."""
    import pandas

    both = np.zeros(table.size, np.intp)
    columns = []
    for field in _fields.KEYS:
        cells = pandas.Series(table.column(field) if table.has(field) else [""] * table.size).to_numpy()
        codes, distinct = pandas.factorize(cells)
        same, keys = pandas.factorize(np.array([key_of(cell) for cell in distinct] + [""], object))
        if table.has(field):
            table.refuse(keys[same][codes] == "", f"{field} is empty")
        both = both * len(keys) + same[codes]
        columns.append(cells)
    item, _ = pandas.factorize(both)
    first_rows = np.unique(item, return_index=True)[1]
    names = list(zip(columns[0][first_rows], columns[1][first_rows]))
    return item, first_rows, [(key_of(product), key_of(place)) for product, place in names], names


def numbered_periods(labels: list[Any], period: Optional[str], what: str) -> tuple[dict[int, int], str]:
    """For columns such as 1, 2, 3 or W1, W2, W3: the number of each by its place, and their grain."""
    found = {
        place: re.fullmatch(r"([a-z]*)[ _]?(\d+)", key_of(name).lower()) for place, name in enumerate(labels)
    }
    numbers = {place: int(match[2]) for place, match in found.items() if match}
    prefixes = {match[1] for match in found.values() if match}
    in_order = sorted(numbers.values())
    if len(prefixes) != 1 or len(numbers) < 2 or in_order != list(range(in_order[0], in_order[-1] + 1)):
        raise ValueError(
            f"{what} needs the columns date and {'quantity' if what == 'history' else what}, or a column per "
            "period, labelled by date or numbered like W1, W2"
        )
    prefix = prefixes.pop()
    grain = next((grain for grain in GRAINS if prefix and grain.startswith(prefix)), period)
    if grain is None:
        raise ValueError(f"the columns of {what} have no dates; say what each covers, as in period='week'")
    return {place: number - in_order[0] for place, number in numbers.items()}, grain


def period_columns(frame: Any, period: Optional[str], what: str) -> tuple[list[int], Indices, str, bool]:
    """Their places, their days, their grain, and whether they are dated."""
    labels = list(frame.columns)
    places = [place for place, label in enumerate(labels) if read_date(label) is not None]
    if not places:
        numbers, grain = numbered_periods(labels, period, what)
        return list(numbers), first_day(grain, list(numbers.values())), grain, False
    for place, label in enumerate(labels):
        if place not in places and re.match(r"\d{1,4}[-/.]\d", str(label)):
            raise ValueError(f"{what} has a column {label!r}, which is not clearly a date, or repeats one")
    days, grain = read_dates([labels[place] for place in places], "a label", lambda _: what)
    if len(np.unique(days)) < len(days):
        raise ValueError(f"{what} has two columns for one date")
    return places, days, grain_by_spacing(days, 2) if grain == "day" else grain, True


def without_total(frame: Any, places: list[int], what: str) -> Any:
    """A pivot table's margin is no item."""
    names = frame["product"] if "product" in frame.columns else frame.index.get_level_values(0)
    is_total = np.array([str(name).lower() in TOTALS for name in names])
    if is_total.sum() != 1 or len(frame) == 1:
        return frame
    cells = frame.iloc[:, places].astype(float).fillna(0).to_numpy()
    if not np.allclose(cells[is_total][0], cells[~is_total].sum(axis=0)):
        raise ValueError(
            f"{what} has a row {names[is_total].tolist()[0]!r} that is not the others' sum; drop it"
        )
    return frame[~is_total]


def read_columns(frame: Any, period: Optional[str], what: str) -> Records:
    places, days, grain, is_dated = period_columns(frame, period, what)
    frame = without_total(frame, places, what)
    fields = _fields.ITEM if what == "history" else _fields.KEYS
    table = Table(with_product_index(frame), fields, f"{what} row")
    if table.size > 1 and not table.has("product") and not table.has("warehouse"):
        if frame.index.dtype.kind not in "iu" or frame.index.has_duplicates or table.near_miss("product"):
            raise table.lacks("product")
        table = Table(frame.rename_axis("product"), fields, f"{what} row")
    item, first_rows, keys, names = read_items(table)
    table.refuse(first_rows[item] != np.arange(table.size), "it repeats an earlier row's item; add them up")
    cells = [floats_of(frame.iloc[:, place], str(frame.columns[place]), table.rows.name) for place in places]
    rows = np.tile(np.arange(table.size), len(places))
    lines = item[rows], rows, np.repeat(days, table.size), np.concatenate(cells)
    return Records(table, keys, names, first_rows, *lines, grain, is_dated, True)


def read_lines(table: Table, amount: str, period: Optional[str]) -> Records:
    days, grain = read_dates(table.column("date"), "date", table.rows.name)
    item, first_rows, keys, names = read_items(table)
    lines = item, np.arange(table.size), days, table.numbers(amount)
    if grain == "day" and (grain := grain_by_spacing(days)) != "day" and period is None:
        warn(f"each date stands for a {grain}, so that is the unit of time; period={grain!r} confirms it")
    if not table.has("product") and table.near_miss("product") is None and table.has_other_text():
        warn("there is no column product, so all lines are one item's; if a column names it, rename that")
    return Records(table, keys, names, first_rows, *lines, grain, True, False)


def read_records(source: Any, what: str, period: Optional[str]) -> Records:
    """`what` is "history" or "forecast"."""
    fields, amount = (_fields.HISTORY, "quantity") if what == "history" else (_fields.FORECAST, "forecast")
    frame = by_item(as_frame(source, what), amount)
    if frame.index.nlevels == 1 and "date" not in frame.columns and read_date(frame.index[0]) is not None:
        frame = frame.rename_axis("date")
    table = Table(frame, fields, f"{what} row")
    if table.has("quantity") and not table.has(amount):
        amount = "quantity"
    if table.has("date") and not table.has(amount):
        raise table.lacks(amount)
    if table.has(amount):
        records = read_lines(table, amount, period)
    else:
        records = read_columns(frame, period, what)
    for line in np.flatnonzero(np.abs(records.amount) == math.inf)[:1]:
        raise ValueError(f"{records.table.rows.name(records.row[line])}: {amount} is not finite")
    return records
