"""The names of the columns, what each holds, and which other names are near misses."""

import difflib
import functools
import re
import textwrap
from typing import Callable, Optional, TypeVar

MEANINGS = {
    "product": "The rows of one product share a service level. Without it, all rows are one product.",
    "warehouse": "Its name.",
    "demand_mean": "Per unit of time.",
    "demand_sd": "The deviation of demand in one unit of time.",
    "lead_time": "From placing an order to its arrival.",
    "lead_time_sd": "Its deviation.",
    "review_period": "The time between looks at the stock; 0 is continuous.",
    "order_cost": "Per order.",
    "holding_cost": "Per unit and unit of time.",
    "holding_rate": "In place of holding_cost: the share of unit_cost, per unit of time.",
    "penalty_cost": "Per unit short. A row needs it, or else a target.",
    "service_level": "The row's target: the chance that an order arrives before stock runs out.",
    "fill_rate": "The row's target: the share of demand that is met from stock.",
    "distribution": "The row's family of demand, as for the keyword.",
    "samples": "For 'empirical': a list of demands, each over a whole lead time.",
    "min_order": "The least order.",
    "max_order": "The largest order.",
    "order_multiple": "The pack size.",
    "max_stock": "The room for stock just after a delivery.",
    "unit_cost": "What a unit is worth.",
    "volume": "The room that a unit takes.",
    "current_reorder_point": "Today's policy, to compare with.",
    "current_order_quantity": "Its quantity.",
    "current_max": "In place of that: the position that it orders up to.",
    "on_hand": "Today's stock. An item without it is not ordered.",
    "on_order": "Ordered, but not yet arrived.",
    "due_date": "When that arrives.",
    "backorders": "Owed to customers.",
    "reserved": "Promised to customers, but still on hand.",
    "discontinued": "Yes if it is never to be ordered.",
    "description": "Text for the lists.",
    "supplier": "The order list is grouped by it.",
    "date": "A date, a pandas Period, or text such as 2024-01-31 or 2024-01.",
    "quantity": "The units sold. A negative one cancels an earlier order.",
    "in_stock": "Where it is no, that date's demand is unknown.",
    "forecast": "The demand that you expect.",
    "forecast_sd": "Its deviation. Without it, the history supplies one.",
    "fixed_cost": "Per unit of time, while the site is open.",
    "capacity": "The most mean demand that it may serve.",
    "must_open": "It is open even without a customer.",
}

KEYS = ("product", "warehouse")
DEMAND = ("demand_mean", "demand_sd")
COSTS = ("lead_time", "order_cost", "holding_cost", "holding_rate", "unit_cost", "penalty_cost")
RULES = ("lead_time_sd", "review_period", "min_order", "max_order", "max_stock")
TARGETS = ("service_level", "fill_rate")
CURRENT = ("current_reorder_point", "current_order_quantity")
STOCK = ("on_hand", "on_order", "due_date", "backorders", "reserved", "discontinued")
TEXTS = ("description", "supplier")

PLAIN = DEMAND + COSTS + RULES
PRICED = KEYS + PLAIN + ("order_multiple", "distribution", "samples")
SOLVED = PRICED + TARGETS + ("volume",) + CURRENT
SITE = ("fixed_cost",) + COSTS + RULES + ("capacity", "must_open")
TODAY = CURRENT + ("current_max",) + STOCK
ITEM = KEYS + COSTS + RULES + ("order_multiple", "distribution", "volume") + TARGETS + TODAY + TEXTS
HISTORY = KEYS + ("date", "quantity", "in_stock")
FORECAST = KEYS + ("date", "forecast", "forecast_sd")

# Trade words that no spelling would suggest.
TRADE_WORDS = {
    "product": "sku item article material part stock_code stockcode sku_id item_id item_code "
    "product_id product_code",
    "warehouse": "store shop location site plant branch depot store_id location_id site_id warehouse_id",
    "quantity": "qty units sales sold demand amount",
    "min_order": "moq",
    "order_multiple": "pack_size",
}
OTHER_WORDS = {word: field for field, words in TRADE_WORDS.items() for word in words.split()}
# Tuned: one wrong or swapped letter in max_order is above it, and min_stock for max_stock under it.
LEAST_LIKENESS = 0.85


@functools.lru_cache(maxsize=1024)
def meant_by(column: str, absent: tuple[str, ...]) -> Optional[str]:
    """The field among `absent` that an unknown column was probably meant to be."""
    plain = re.sub(r"[\W_]+", "_", column.lower()).strip("_")
    plain = OTHER_WORDS.get(plain, plain)
    if plain in MEANINGS:
        return plain if plain in absent else None
    longer = [field for field in absent if plain.startswith(field + "_") and "_" in field]
    return next(iter(longer + difflib.get_close_matches(plain, absent, 1, LEAST_LIKENESS)), None)


Documented = TypeVar("Documented")


def documents(**tables: tuple[str, ...]) -> Callable[[Documented], Documented]:
    """Ends a docstring with the columns of each of these arguments."""

    def add_columns(subject: Documented) -> Documented:
        first, _, rest = (subject.__doc__ or "").partition("\n")
        parts = [f"{first}\n{textwrap.dedent(rest)}".rstrip()]
        for argument, fields in tables.items():
            lines = [f"    {field}: {MEANINGS[field]}" for field in fields]
            parts.append("\n".join([f"Columns of {argument}:", *lines]))
        subject.__doc__ = "\n\n".join(parts)
        return subject

    return add_columns
