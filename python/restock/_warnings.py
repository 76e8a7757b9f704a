"""The package's warnings. The library finds the rows, and these are the words."""

import inspect
import warnings
from typing import Callable, Mapping, Sequence

MOST_NAMED = 3  # Rows in one message; the rest are counted.


class RestockWarning(UserWarning):
    """The result may mislead: a column was left out, or the model does not suit some rows."""


OWN_FORECAST = "give your own forecast"
TEXTS = {
    "planning_cost": "normal demand under review is planned by a simpler cost, which is over 2% from the "
    "true one here; distribution='gamma' plans by the true cost",
    "undershoot": "customer orders jump past the reorder point, so expect clearly less service; add a "
    "review_period, which is 0 if stock is watched all the time",
    "skew": "real demand is skewed, which normal demand is not, so expect clearly less service; plan with "
    "distribution='gamma'",
    "negative_demand": "the distribution gives negative lead-time demand a chance of over 1%; gamma fits "
    "better, or poisson or negative-binomial for a few whole units",
    "fractional_counts": "counted demand is ordered in fractions; add a review_period of 0, or an "
    "order_multiple of 1",
    "tiny_order": "the order quantity is under one unit; for whole units, add an order_multiple of 1",
    "many_shortages": "the orders are so large that the target is met though nearly every cycle runs out; "
    "if that is too often, use a service_level",
    "long_shortages": "over 5% of demand finds no stock, and the model leaves out the time spent without "
    "it; check the cost with simulate()",
    "never_orders": "the reorder point is negative, so with lost sales no order would ever be placed; raise "
    "the service level, or use gamma demand",
    "poisson_spread": "Poisson demand takes its spread from its mean, and the stated deviations differ from "
    "that; negative-binomial or gamma would use them",
    "sample_mean": "the samples' mean is over 10% away from demand_mean times lead_time; samples must be "
    "demands over a whole lead time",
    "doubtful_hub": "the model of the hub is rough for these policies; check them with simulate()",
    "not stocked": "not worth stocking for this overall fill rate, so never ordered; a min_fill_rate or a "
    "fill_rate of its own keeps an item",
    "stopped": f"demand has stopped, so it is not ordered; if it will return, {OWN_FORECAST}",
    "short order": "less is ordered than is needed: max_order forbids more, or customers wait for an item "
    "that is no longer stocked",
    "late order": "it is ordered although an open order is still to come; if that can be brought forward, do "
    "so instead",
    "overdue": "an open order is overdue by more than the lead time, but counts; if it will not come, take "
    "it out of on_order",
    "above all demand": "the reorder point is above all the demand in the history; check it before you "
    f"order, or {OWN_FORECAST}",
    "no room": "in some periods ahead max_stock leaves too little room for the goal; raise it",
    "long lot": "the minimum order or the pack covers more than max_cover allows; ask for a smaller one, or "
    "buy to order",
    "outsized sale": "one period's demand is far above all others, so the forecast counts only a part of "
    f"it; if such sales will come again, {OWN_FORECAST}",
    "risen": f"demand has lately doubled, and the forecast follows it; if that will not last, {OWN_FORECAST}",
    "fallen": f"demand has lately halved, and the forecast follows it; if that will not last, {OWN_FORECAST}",
    "falls short": "the replay falls over 10 points short of the promised fill rate; look for sudden demand, "
    "or raise the target",
}


def warn(message: str) -> None:
    """Points at the user's own line, so that Python's filters tell the calls apart."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RestockWarning, stacklevel=level)


def some_of(rows: Sequence[int], name: Callable[[int], str]) -> str:
    named = ", ".join(name(row) for row in rows[:MOST_NAMED])
    return named if len(rows) <= MOST_NAMED else f"{named} and {len(rows) - MOST_NAMED} more"


def warn_of_rows(rows: Sequence[int], name: Callable[[int], str], text: str) -> None:
    if len(rows) > 0:
        warn(f"{some_of(rows, name)}: {text}")


def warn_of_findings(findings: Mapping[str, Sequence[int]], name: Callable[[int], str]) -> None:
    """Findings without a text are lesser flags, which only the result's table shows."""
    for finding, rows in findings.items():
        if finding in TEXTS:
            warn_of_rows(rows, name, TEXTS[finding])
