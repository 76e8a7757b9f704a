"""The bindings against closed forms and enumeration."""

import gc
import itertools
import math
import os
import signal
import subprocess
import sys
import threading
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import restock

TABLE = {
    "demand_mean": [1200, 800],
    "demand_sd": [240, 200],
    "lead_time": [2, 3],
    "order_cost": [1000, 1500],
    "holding_cost": 1,
    "penalty_cost": 20,
}


def textbook_cost(table, level):
    z = NormalDist().inv_cdf(level)
    loss = NormalDist().pdf(z) - z * (1 - level)
    t = pd.DataFrame(table)
    sigma = t.demand_sd * np.sqrt(t.lead_time)
    orders = np.sqrt(2 * t.holding_cost * t.demand_mean * (t.order_cost + t.penalty_cost * sigma * loss))
    return (orders + t.holding_cost * sigma * (z + loss)).sum()


def problem(sites=3, customers=5, **more):
    random = np.random.default_rng(1)
    stock = {"fixed_cost": [90] * sites, "lead_time": 2, "order_cost": 50, "holding_cost": 1, **more}
    demand = {"demand_mean": random.uniform(20, 90, customers), "demand_sd": 15}
    transport = random.uniform(0, 200, (sites, customers))
    return restock.LocationProblem({**stock, "penalty_cost": 9}, demand, transport)


def test_a_frame_and_a_dict_give_the_cheapest_plan():
    plan = restock.solve(TABLE)
    assert plan.total_cost == pytest.approx(textbook_cost(TABLE, plan.service_level), rel=1e-12)
    assert all(textbook_cost(TABLE, plan.service_level + step) > plan.total_cost for step in (-1e-4, 1e-4))
    frame = restock.solve(pd.DataFrame(TABLE, index=["North", "South"]).assign(remark="x")).to_frame()
    assert frame.order_quantity["South"] == plan.order_quantity[1]
    assert frame.total_cost.sum() == pytest.approx(plan.cost.total)
    assert restock.baseline(TABLE).order_quantity[0] == pytest.approx(math.sqrt(2 * 1200 * 1000))


def test_keywords_and_optional_columns():
    assert restock.solve(TABLE, service_level=0.8).total_cost == pytest.approx(textbook_cost(TABLE, 0.8))
    assert restock.solve(TABLE, min_service_level=0.99).service_level == 0.99
    assert list(restock.solve(TABLE, fill_rate=0.98).to_frame().fill_rate) == pytest.approx([0.98, 0.98])
    assert restock.solve(TABLE, separate_levels=True).total_cost < restock.solve(TABLE).total_cost
    for missing in (None, np.nan, pd.NA):
        assert restock.solve({**TABLE, "max_order": [missing, 900]}).limit == ["none", "max_order"]
    # A gamma whose deviation equals its mean is exponential.
    skewed = {**TABLE, "demand_sd": [1200, 0], "lead_time": 1, "distribution": ["gamma", None]}
    with pytest.warns(restock.RestockWarning, match="customer orders jump"):
        points = restock.solve(skewed, service_level=0.9, shortage="backorder").reorder_point
    assert list(points) == pytest.approx([1200 * math.log(10), 800])


def test_a_plan_under_review_says_which_cost_it_has():
    reviewed = {**TABLE, "review_period": 1}
    plan = restock.solve(reviewed)
    assert plan.planning_cost and "planning cost" in repr(plan)
    assert plan.to_frame()["total_cost"].sum() == pytest.approx(plan.total_cost, rel=1e-12)
    whole = restock.solve({**reviewed, "order_cost": 0}, distribution="gamma", whole_units=True)
    rows = whole.to_frame()
    assert not whole.planning_cost and list(rows["true_cost"]) == list(rows["total_cost"])
    assert list(rows["order_up_to"]) == [math.floor(r) + 1 for r in whole.reorder_point]


@pytest.mark.parametrize(
    "change, message",
    [
        ({"order_cost": [5, 0]}, r"row 1 \(South\): order_cost is 0"),
        ({"demand_sd": [np.nan, 1]}, r"row 0 \(North\): demand_sd is nan"),
        ({"lead_time": [2, "soon"]}, "row 1 .*lead_time is 'soon'"),
        ({"lead_time": pd.to_timedelta([2, 3], "D")}, "row 0 .*lead_time is Timedelta"),
        ({"distribution": ["gamma", "weibull"]}, "row 1 .*distribution is 'weibull'"),
        ({"max_stock": [9000, 50]}, "row 1 .*max_stock is 50"),
    ],
)
def test_bad_input_names_its_row_and_field(change, message):
    with pytest.raises(ValueError, match=message):
        restock.solve(pd.DataFrame({**TABLE, **change}, index=["North", "South"]))


def test_bad_shapes_are_refused():
    for table, message in [({"demand_mean": [1]}, "no column"), ({**TABLE, "lead_time": [1]}, "1 rows")]:
        with pytest.raises(ValueError, match=message):
            restock.solve(table)
    with pytest.raises(ValueError, match="at least one"):
        restock.solve({name: [] for name in TABLE})


def test_histories():
    assert restock.estimate_demand([10, 10, 10, 18]).sd == 4
    assert restock.fit_history([0] * 30 + [5] * 10, horizon=2).launch == 30
    row = {"lead_time": 1.5, "order_cost": 10, "holding_cost": 2}
    seen = restock.replay(row, [1, 0, 0, 0, 3, 0, 0, 0], 1, 0)
    assert (seen.fill_rate, list(seen.path)) == (0.5, [0, 0, 1, 1, 0, 0, 1, 1])
    with pytest.raises(ValueError, match="period 1: demand is -1"):
        restock.estimate_demand([1, -1])


def test_the_evaluator_prices_as_solve_does():
    stock = restock.Evaluator(TABLE)
    pooled = restock.solve({**TABLE, "demand_mean": [2000, 0], "demand_sd": [300, 0]})
    move = [(0, 2000, 90000), (1, 0, 0)]
    assert stock.upper_bound(move) > stock.trial(move) == pytest.approx(pooled.total_cost, rel=1e-11)
    assert stock.trial_level(move) == pytest.approx(pooled.service_level)
    stock.commit(move)
    assert stock.plan().total_cost == pytest.approx(stock.cost)


def test_locate_equals_enumeration_and_objects_outlive_their_owners():
    now = restock.Assignment(problem(capacity=150), [0] * 5)
    gc.collect()
    assert not now.feasible
    moves = [list(enumerate(sites)) for sites in itertools.product(range(3), repeat=5)]
    now.commit(min(moves, key=now.trial))
    design = restock.locate(problem(capacity=150), gap=0)
    assert design.verdict == "proved" and list(design.site_of) == list(now.site_of)
    assert design.total_cost == pytest.approx(now.design().total_cost)
    quantities, expected = design.plan.order_quantity, list(now.design().plan.order_quantity)
    del design
    gc.collect()
    assert list(quantities) == pytest.approx(expected)
    none = restock.locate(problem(capacity=1))
    assert (none.verdict, none.plan, none.total_cost) == ("none_exists", None, math.inf)


def test_locate_releases_the_lock_and_can_be_stopped():
    hard = problem(60, 400, review_period=1)
    assert restock.locate(hard, progress=lambda *state: False).stopped_early
    # The timer's thread can only run if the lock is free.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        restock.locate(hard, gap=0, max_iterations=10**9)


def test_pandas_is_optional():
    code = f"import sys, restock; restock.solve({TABLE}); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
