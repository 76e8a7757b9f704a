"""Which plan is wanted: targets from keywords and columns, and the limits that products share."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Optional, Union

import numpy as np

from . import _fields
from ._labels import key_of, labels_of, listed
from ._table import Rows, Table
from ._warehouses import Choice, Columns, read_numbers, require, target_without_penalty
from ._warnings import warn

Keywords = dict[str, Any]
Shortage = Literal["lost", "backorder"]
Overall = Optional[Literal["units", "value"]]
Room = Union[None, float, Mapping[Any, float]]

OVERALL = (None, "units", "value")  # In the order of restock::Overall.
USUAL_BOUNDS = {"min_service_level": (None, 0.5), "max_service_level": (None, 1 - 1e-9)}
FLOOR_UNUSED = "min_fill_rate needs overall, or a budget without a penalty or a target"


def model_keywords(
    shortage: str,
    lowest: Optional[float] = None,
    highest: Optional[float] = None,
    overflow: Optional[float] = None,
) -> Keywords:
    if shortage not in ("lost", "backorder", "backorders"):
        raise ValueError(f"shortage is {shortage!r}, but must be 'lost' or 'backorder'")
    given = {"min_service_level": lowest, "max_service_level": highest, "overflow_probability": overflow}
    return {"backorders": shortage != "lost", **{name: real(name, value) for name, value in given.items()}}


def real(name: str, value: Any) -> Optional[float]:
    if value is None:
        return None
    if isinstance(value, str) or not hasattr(value, "__float__") or np.size(value) != 1:
        hint = "; a column of that name gives one per row" if name in _fields.TARGETS else ""
        raise TypeError(f"{name} must be one plain number{hint}")
    return float(value)


def whole(name: str, value: Any, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise ValueError(f"{name} is {value!r}, but must be a whole number of at least {least}")
    return int(value)


def thread_count(threads: Optional[int]) -> Optional[int]:
    return None if threads is None else whole("threads", threads, 1)


def has_aim(keywords: Keywords) -> bool:
    """Whether a keyword sets one target for all rows."""
    return keywords["fill_rate"] is not None or keywords["service_level"] is not None


def optimises_level(keywords: Keywords) -> bool:
    bounded = any(keywords[name] not in usual for name, usual in USUAL_BOUNDS.items())
    return bounded or bool(keywords["separate_levels"])


def add_goal(keywords: Keywords, level: Optional[float], fill_rate: Optional[float], separate: bool) -> None:
    keywords["service_level"] = real("service_level", level)
    keywords["fill_rate"] = real("fill_rate", fill_rate)
    keywords["separate_levels"] = bool(separate)
    if (level is not None) + (fill_rate is not None) + optimises_level(keywords) > 1:
        raise ValueError(
            "service_level and fill_rate exclude each other, separate_levels and the level's bounds"
        )


def read_targets(table: Table, columns: Columns, counting: tuple[str, ...], penalty_first: bool) -> None:
    """Takes the columns of targets that count, and warns of the others."""
    for field in _fields.TARGETS:
        if table.has(field) and field in counting:
            columns[field] = target_without_penalty(table, field) if penalty_first else table.numbers(field)
        elif table.has(field):
            warn(f"the column {field} is not used, since a keyword says which plan is wanted")
    if all(field in columns for field in _fields.TARGETS):
        both = ~np.isnan(columns["service_level"]) & ~np.isnan(columns["fill_rate"])
        table.refuse(both, "it has both a service_level and a fill_rate; keep one as its target")


def settle_penalties(table: Table, columns: Columns, keywords: Keywords, excused: Optional[Choice]) -> None:
    """A fill rate takes the place of a penalty, and a row without any target needs one."""
    if keywords["fill_rate"] is not None or keywords.get("overall"):
        columns.pop("penalty_cost", None)
    if "fill_rate" in columns and "penalty_cost" in columns:
        columns["penalty_cost"][~np.isnan(columns["fill_rate"])] = 0
    if has_aim(keywords) or (keywords.get("budget") is not None and "penalty_cost" not in columns):
        return
    targets = [field for field in _fields.TARGETS if field in columns]
    for field in targets:
        excused = ~np.isnan(columns[field]) | (False if excused is None else excused)
    if targets and excused is not None and "penalty_cost" not in columns:
        table.refuse(~excused, f"{targets[0]} is nan, and there is no penalty_cost to take its place")
    if not targets and not table.has("penalty_cost"):
        table.warn_of_near_misses()
        raise ValueError(
            "the table has no column penalty_cost; without one, set a target such as fill_rate=0.95"
        )
    require(table, columns, "penalty_cost", excused)


def check_hub_targets(table: Table, columns: Columns) -> None:
    """A product's warehouses share one level or the penalties' level, or all have a fill rate."""
    is_hub = columns["is_hub"] != 0
    products = columns.get("product", np.zeros(table.size)).astype(np.intp)
    some_row = np.zeros(products.max() + 1, np.intp)
    some_row[products[~is_hub]] = np.flatnonzero(~is_hub)
    for field in _fields.TARGETS:
        if field in columns:
            columns[field][is_hub] = math.nan
            own = np.isnan(columns[field]) if field == "fill_rate" else np.nan_to_num(columns[field])
            table.refuse(
                ~is_hub & (own != own[some_row[products]]),
                f"{field} is unlike that of the product's other rows; under a hub they share one "
                "service_level, or each has a fill_rate",
            )


class Limits:
    """One fill rate, a budget and room, for all products together."""

    def __init__(
        self, overall: Overall, min_fill_rate: Optional[float], budget: Optional[float], room: Room
    ) -> None:
        if overall not in OVERALL:
            raise ValueError(f"overall is {overall!r}, but must be 'units' or 'value'")
        if min_fill_rate is not None and overall is None and budget is None:
            raise ValueError(FLOOR_UNUSED)
        self.overall, self.floor, self.budget, self.room = overall, min_fill_rate, budget, room
        self.any = overall is not None or budget is not None or room is not None
        self.rooms: dict[str, float] = {}

    def add_to(self, keywords: Keywords) -> None:
        if self.overall is not None and keywords["fill_rate"] is None and self.budget is None:
            raise ValueError("overall needs a fill_rate to meet, or a budget to spend")
        keywords["overall"] = OVERALL.index(self.overall)
        keywords["min_fill_rate"] = real("min_fill_rate", self.floor)
        keywords["budget"] = real("budget", self.budget)

    def read_footprints(self, table: Table, columns: Columns, excused: Optional[Choice] = None) -> None:
        columns.update(read_numbers(table, ("unit_cost",) + (("volume",) if self.room is not None else ())))
        if self.budget is not None or self.overall == "value":
            require(table, columns, "unit_cost", excused)
        if "volume" in columns:
            require(table, columns, "volume", excused)
        if "unit_cost" in columns:
            columns["unit_cost"] = np.nan_to_num(columns["unit_cost"])

    def read_rooms(self, warehouses: list[str], columns: Columns, keywords: Keywords) -> None:
        room: Any = self.room
        names = list(dict.fromkeys(warehouses))
        if labels_of(room) is None:
            self.rooms = dict.fromkeys(names, float(room))
        else:
            self.rooms = {key_of(name): float(volume) for name, volume in room.items()}
        if unknown := [name for name in self.rooms if name not in names]:
            raise ValueError(f"room names {listed(unknown)}, but the warehouses are {listed(names)}")
        self.rooms = {name: self.rooms[name] for name in names if name in self.rooms}
        sites = {name: site for site, name in enumerate(self.rooms)}
        columns["site"] = np.array([sites.get(name, len(sites)) for name in warehouses], float)
        keywords["room"] = list(self.rooms.values())

    def blame(self, error: ValueError, rows: Rows) -> ValueError:
        owner, place, field, rule = getattr(error, "_parts", ("", 0, "", ""))
        if owner == "site":
            return ValueError(f"room for {list(self.rooms)[place]!r} {rule}")
        return ValueError(f"{field} {rule}") if owner == "limits" else rows.blame(error)

    def summary(self, report: dict[str, Any]) -> dict[str, Any]:
        """The report with the keys of the command's JSON. It also warns of a dear plan."""
        if self.floor is not None and self.overall is None and not report["buys_fill_rate"]:
            raise ValueError(FLOOR_UNUSED)
        if cheap := report.pop("far_cheaper"):
            warn(
                "the highest fill rate takes small and frequent orders; with orders of their cheapest size, "
                f"the budget fills {cheap['fill_rate']:.2%} at a cost of only {cheap['total_cost']:.6g}; "
                "to weigh the cost of orders, add overall and the fill_rate that you need"
            )
        rooms = zip(self.rooms, self.rooms.values(), report.pop("room_used"), report.pop("rent"))
        report["rooms"] = [dict(zip(("warehouse", "room", "room_used", "rent"), room)) for room in rooms]
        return report
