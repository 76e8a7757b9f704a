"""From whatever holds a column to numbers, without taking anything else for one."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Namer = Callable[[int], str]  # Gives what a message calls a row.

YES = ("yes", "y", "true", "x", "1")
NO = ("no", "n", "false", "0")


def is_missing(cell: object) -> bool:
    if isinstance(cell, (float, np.floating)):
        return math.isnan(cell)
    return cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType")


def is_single(value: object) -> bool:
    """Whether it is one value, which stands for a whole column."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, (str, bytes)) or not isinstance(value, Iterable)


def cells_of(column: Any, field: str) -> Any:
    """Something with a length and an order. A dict gives its values."""
    if isinstance(column, Mapping):
        return list(column.values())
    if isinstance(column, Set) and not hasattr(column, "mapping"):  # A dict's keys do have an order.
        raise ValueError(f"{field} is a set, which has no order")
    return column if hasattr(column, "__len__") and hasattr(column, "__getitem__") else list(column)


def number_of(cell: Any, field: str, place: str) -> float:
    if is_missing(cell):
        return math.nan
    is_other = isinstance(cell, (str, bytes, np.datetime64, np.timedelta64, np.complexfloating))
    try:
        if not is_other:
            return float(cell)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{place}: {field} is {cell!r}, but must be a number")


def floats_of(column: Any, field: str, name: Namer) -> Floats:
    """A new array of one dimension, with NaN for what is missing or masked."""
    if isinstance(column, (list, tuple)) and not set(map(type, column)) <= {int, float}:
        plain = np.empty(0, object)
    else:
        plain = np.asarray(column)
    if plain.ndim != 1:
        raise ValueError(f"{field} must be one column")
    if plain.dtype.kind not in "fiub":
        return np.array([number_of(cell, field, name(row)) for row, cell in enumerate(column)], float)
    numbers = plain.astype(np.float64)
    if isinstance(column, np.ma.MaskedArray):
        numbers[np.broadcast_to(column.mask, numbers.shape)] = math.nan
    return numbers


def answer_of(cell: Any, field: str, place: str) -> float:
    """1 for yes or a number other than 0, 0 for no, and NaN for an empty cell."""
    if not isinstance(cell, str):
        return float(np.sign(abs(number_of(cell, field, place))))
    if not cell.strip():
        return math.nan
    if cell.strip().lower() in YES + NO:
        return float(cell.strip().lower() in YES)
    raise ValueError(f"{place}: {field} is {cell!r}, but must be yes or no")


def unpack(raw: bytes) -> Floats:
    """A column of the compiled half. It cannot be written to."""
    return np.frombuffer(raw, np.float64)


def any_row(chosen: NDArray[np.bool_]) -> list[int]:
    """The first row that is chosen, if there is one, to loop over."""
    return [int(chosen.argmax())] if chosen.any() else []
