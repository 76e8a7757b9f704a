"""One call for 200 invented warehouses, beside the article's method in NumPy."""

import timeit
from statistics import NormalDist
from typing import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import restock

Table = dict[str, NDArray[np.float64]]


def dense_newton(table: Table) -> float:
    """Full Newton steps in all quantities and the level, from the classical plan. Gives the level."""
    demand, order_cost, holding = table["demand_mean"], table["order_cost"], table["holding_cost"]
    sigma = table["demand_sd"] * np.sqrt(table["lead_time"])
    risk = table["penalty_cost"] * sigma * demand
    spread = float(holding @ sigma)
    quantity = np.sqrt(2 * order_cost * demand / holding)
    level = 1 - spread / float((risk / quantity).sum())
    for _ in range(20):
        z = NormalDist().inv_cdf(level)
        density, tail = NormalDist().pdf(z), 1 - level
        per_order = order_cost * demand + risk * (density - z * tail)
        pressure = float((risk / quantity).sum())
        slope = (spread * level - tail * pressure) / density
        gradient = np.append(holding / 2 - per_order / quantity**2, slope)
        if np.linalg.norm(gradient) < 1e-6:
            break
        hessian = np.diag(np.append(2 * per_order / quantity**3, (spread + pressure + z * slope) / density))
        hessian[-1, :-1] = hessian[:-1, -1] = risk * tail / density / quantity**2
        step = np.linalg.solve(hessian, gradient)
        quantity, level = quantity - step[:-1], level - float(step[-1])
    return level


def microseconds(call: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(call, number=number, repeat=15)) / number * 1e6


def main() -> None:
    random = np.random.default_rng(1)
    demand, lead_time = random.uniform(500, 5000, 200), random.uniform(1, 5, 200)
    table: Table = {
        "demand_mean": demand,
        "demand_sd": 0.2 * demand,
        "lead_time": lead_time,
        "order_cost": 500 * lead_time,
        "holding_cost": np.ones(200),
        "penalty_cost": np.full(200, 50.0),
    }
    frame = pd.DataFrame(table)
    if abs(dense_newton(table) - restock.solve(table).service_level) > 1e-9:
        raise SystemExit("the two methods disagree")
    peer = microseconds(lambda: dense_newton(table), 10)
    print("| Input | µs | The article's method over it |\n|---|--:|--:|")
    calls: dict[str, Callable[[], object]] = {
        "A dict of arrays": lambda: restock.solve(table),
        "The same with `warn=False`": lambda: restock.solve(table, warn=False),
        "A DataFrame": lambda: restock.solve(frame),
    }
    for name, call in calls.items():
        ours = microseconds(call, 300)
        print(f"| {name} | {ours:.0f} | {peer / ours:.0f} |")


if __name__ == "__main__":
    main()
