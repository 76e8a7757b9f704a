"""A DataFrame or a dict of columns, with its columns lined up and its rows named."""

import functools
import math
from collections.abc import Mapping
from typing import Any, Optional, Protocol

import numpy as np

from . import _fields
from ._cells import Floats, Indices, answer_of, any_row, cells_of, floats_of, is_missing, is_single, number_of
from ._labels import are_positions, is_pandas, key_of, keys_of, labels_of, mismatch, order_by
from ._warnings import warn


class TableLike(Protocol):
    def __contains__(self, name: Any, /) -> bool:
        ...

    def __getitem__(self, name: Any, /) -> Any:
        ...


class Rows:
    """What a result keeps of its table: the labels, and what messages call a row."""

    def __init__(self, labels: Any, noun: str) -> None:
        self.labels, self.noun = labels, noun

    def name(self, row: int) -> str:
        label = str(row) if self.labels is None else key_of(self.labels[row])
        return f"{self.noun} {row}" if label == str(row) else f"{self.noun} {row} ({label})"

    def blame(self, error: ValueError) -> ValueError:
        """An error of the library about a row, with that row's label. Others stay as they are."""
        if not hasattr(error, "_parts"):
            return error
        _, row, field, rule = error._parts
        return ValueError(f"{self.name(row)}: {f'{field} {rule}'.strip()}")

    def frame(self, columns: Mapping[str, Any]) -> Any:
        import pandas

        return pandas.DataFrame(columns, index=self.labels, copy=True)


@functools.lru_cache(maxsize=64)
def near_misses(names: tuple[Any, ...], fields: tuple[str, ...]) -> dict[str, str]:
    """For each field that is absent, the unknown column that was probably meant to be it."""
    idle = ("warehouse",) if "demand_mean" in fields else ()  # Where demand is given, names change nothing.
    absent = tuple(field for field in fields if field not in names + idle)
    unknown = [name for name in names if isinstance(name, str) and name not in _fields.MEANINGS]
    meant = {_fields.meant_by(name, absent): name for name in unknown}
    return {field: name for field, name in meant.items() if field is not None}


def may_name_rows(column: Any) -> bool:
    return column in _fields.KEYS or column not in _fields.MEANINGS


class Table:
    """Holds the columns that are fields. A level of a DataFrame's index counts as a column."""

    def __init__(self, source: Any, fields: tuple[str, ...], noun: str = "row") -> None:
        if not hasattr(source, "keys") and not hasattr(source, "columns"):
            raise TypeError("a table must be a DataFrame or a dict of columns")
        self.source = source
        self.rows = Rows(None, noun)
        self.size = 1
        self._columns: dict[str, Any] = {}
        self._singles: dict[str, Any] = {}
        names = tuple(source.keys() if hasattr(source, "keys") else source.columns)
        if is_pandas(source, "DataFrame"):
            self._take_frame(names)
            names += tuple(source.index.names)
        else:
            self._take_dict(names)
        self._meant = near_misses(names, fields)

    def _take_frame(self, names: tuple[Any, ...]) -> None:
        index = self.rows.labels = self.source.index
        self.size = len(index)
        for level in index.names:
            if level in _fields.MEANINGS:
                self._columns[level] = index.get_level_values(level)
        for name in names:
            if name in _fields.MEANINGS and names.count(name) > 1:
                raise ValueError(f"the table has two columns called {name}")
            if name in _fields.MEANINGS:
                self._columns[name] = self.source[name]

    def _take_dict(self, names: tuple[Any, ...]) -> None:
        labelled = {}
        for name in names:
            if name not in _fields.MEANINGS:
                continue
            column = self.source[name]
            if type(column) is np.ndarray and column.ndim > 0:  # The usual case, kept quick.
                self._columns[name] = column
            elif is_single(column):
                self._singles[name] = column[()] if isinstance(column, np.ndarray) else column
            else:
                self._columns[name] = cells_of(column, name)
                if (labels := labels_of(column)) is not None:
                    labelled[name] = labels
        self.size = len(next(iter(self._columns.values()), [None]))
        if labelled:
            self._line_up(labelled)
        for name, column in self._columns.items():
            if len(column) != self.size:
                raise ValueError(f"{name} has {len(column)} rows, but the other columns have {self.size}")

    def _leader(self, labelled: dict[str, Any]) -> tuple[str, Any]:
        """The column that gives the order, and its labels: a plain list of the names, or else the first that
        has labels."""
        first = next((name for name in labelled if not are_positions(labelled[name])), next(iter(labelled)))
        for name in () if are_positions(labelled[first]) else self.source.keys():
            cells = self.source[name]
            is_plain = isinstance(cells, (list, tuple, np.ndarray)) and not is_single(cells)
            if is_plain and may_name_rows(name) and set(keys_of(cells)) & set(keys_of(labelled[first])):
                if name in _fields.KEYS or order_by(labelled[first], cells) is not None:
                    return name, list(cells)
        first = next(name for name in labelled if order_by(labelled[name], labelled[first]) is not None)
        return first, labelled[first]

    def _line_up(self, labelled: dict[str, Any]) -> None:
        first, labels = self._leader(labelled)
        self.rows.labels = labels
        for name, own in labelled.items():
            order = order_by(own, labels)
            if order is None and not are_positions(own):
                raise mismatch(name, own, f"those of {first}", labels)
            if order is None or np.array_equal(order, np.arange(len(order))):
                continue
            if first in labelled and (plain := [other for other in self._columns if other not in labelled]):
                raise ValueError(
                    f"{name} and {first} are in different orders, and {plain[0]} has no labels to say "
                    "which it follows; give it some"
                )
            cells = list(self._columns[name])
            self._columns[name] = [cells[place] for place in order]

    def warn_of_near_misses(self) -> None:
        for field, name in self._meant.items():
            warn(f"the column {name!r} is not used; if it is {field}, rename it")

    def near_miss(self, field: str) -> Optional[str]:
        return self._meant.get(field)

    def take_near_misses(self, other: "Table") -> None:
        """For a table that was made from another, so that its errors still point at them."""
        self._meant = other._meant

    def has(self, field: str) -> bool:
        return field in self._columns or field in self._singles

    def is_single(self, field: str) -> bool:
        return field in self._singles

    def lacks(self, field: str, needed_by: str = "") -> ValueError:
        need = f", which {needed_by} needs" if needed_by else ""
        hint = f"; if it is {self._meant[field]!r}, rename that" if field in self._meant else ""
        return ValueError(f"the table has no column {field}{need}{hint}")

    def column(self, field: str) -> Any:
        if field in self._singles:
            return [self._singles[field]] * self.size
        if field not in self._columns:
            raise self.lacks(field)
        return self._columns[field]

    def numbers(self, field: str) -> Floats:
        """NaN for an empty cell, and throughout if there is no such column."""
        if field in self._columns:
            return floats_of(self._columns[field], field, self.rows.name)
        single = self._singles.get(field)
        return np.full(self.size, math.nan if single is None else number_of(single, field, "every row"))

    def answers(self, field: str) -> Floats:
        """1 for yes, 0 for no, and NaN for an empty cell."""
        column = self.column(field)
        if getattr(column, "dtype", None) == bool:
            return self.numbers(field)
        cells = list(column)
        first_rows = {cell: row for row, cell in reversed(list(enumerate(cells))) if not is_missing(cell)}
        read = {cell: answer_of(cell, field, self.rows.name(row)) for cell, row in first_rows.items()}
        return np.array([math.nan if is_missing(cell) else read[cell] for cell in cells])

    def keys(self, field: str) -> list[str]:
        """A column of names, none of which may be missing."""
        cells = list(self.column(field))
        empty = np.array([is_missing(cell) or cell == "" for cell in cells], bool)
        self.refuse(empty, f"{field} is empty")
        return keys_of(cells)

    def refuse(self, rows: Any, fault: str) -> None:
        """Raises for the first of the rows that are true."""
        for row in any_row(rows):
            raise ValueError(f"{self.rows.name(row)}: {fault}")

    def refuse_field(self, field: str, reason: str, idle: float = math.nan) -> None:
        """For a field that the call cannot honour. Empty cells are welcome, and so is `idle`."""
        if self.has(field):
            values = self.numbers(field)
            self.refuse(~np.isnan(values) & (values != idle), f"{field} cannot be honoured: {reason}")

    def order_of(self, labels: Any, what: str) -> Optional[Indices]:
        """For each row, its place among `labels`. None if they have no labels to go by."""
        if are_positions(labels):
            return None if self.rows.labels is None else order_by(labels, self.rows.labels)
        namings = self.namings(getattr(labels, "name", None))
        for names in namings:
            if (order := order_by(labels, names)) is not None:
                return order
        keys = set(keys_of(labels))
        for names in namings:
            if keys & set(keys_of(names)) or (names is self.rows.labels and not are_positions(names)):
                raise mismatch(what, labels, f"the {self.rows.noun}s", names)
        warn(f"{what} has labels, but the {self.rows.noun}s have none like them, so it is taken in order")
        return None

    def names_columns(self) -> dict[Any, list[Any]]:
        """The columns that could name the rows: those of text or whole numbers that are no figure."""
        found = {}
        for name in self.source.keys() if hasattr(self.source, "keys") else self.source.columns:
            column = self.source[name]
            if not may_name_rows(name) or is_single(column):
                continue
            cells, labels = list(cells_of(column, name)), labels_of(column)
            order = None if labels is None or self.rows.labels is None else order_by(labels, self.rows.labels)
            if len(cells) == self.size and all(isinstance(cell, (str, int, np.integer)) for cell in cells):
                found[name] = cells if order is None else [cells[place] for place in order]
        return found

    def has_other_text(self) -> bool:
        others = (cells for name, cells in self.names_columns().items() if name not in _fields.KEYS)
        return any(isinstance(cells[0], str) and len(set(cells)) > 1 for cells in others)

    def namings(self, preferred: Any = None) -> list[Any]:
        """What could name the rows, likeliest first."""
        columns = self.names_columns()
        first = [columns.pop(preferred)] if preferred in columns else []
        return first + ([] if self.rows.labels is None else [self.rows.labels]) + list(columns.values())

    def bare(self) -> "Table":
        """Only what names the rows, so that later changes to the user's table do no harm."""
        kept = Table(self.names_columns(), (), self.rows.noun)
        kept.rows, kept.size = self.rows, self.size
        return kept

    def beside(self, values: Any, field: str) -> Floats:
        """A column that was given apart from the table, in the order of its rows."""
        if is_single(values):
            return np.full(self.size, number_of(values, field, "every row"))
        labels = labels_of(values)
        order = None if labels is None else self.order_of(labels, field)
        if order is None and labels is not None and self.rows.labels is not None:
            if set(keys_of(labels)) & set(keys_of(self.rows.labels)):  # Row numbers, as after a filter.
                raise mismatch(field, labels, f"the {self.rows.noun}s", self.rows.labels)
        numbers = floats_of(cells_of(values, field), field, Rows(labels, self.rows.noun).name)
        if len(numbers) != self.size:
            raise ValueError(f"{field} has {len(numbers)} rows, but the table has {self.size}")
        return numbers if order is None else numbers[order]
