"""A table is read by its labels and its columns, or refused."""

import copy
import inspect
import multiprocessing
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from test_restock import TABLE

import restock

FRAME = pd.DataFrame(TABLE, index=["North", "South"])
POINTS = [2880.03, 2889.93]  # Those of the README.
STOCK = {"lead_time": 2, "order_cost": 50, "holding_cost": 1, "penalty_cost": 9}
SITES = pd.DataFrame({"fixed_cost": [90, 90], **STOCK}, index=["West", "East"])
CUSTOMERS = pd.DataFrame({"demand_mean": [40, 60, 50], "demand_sd": 15}, index=list("cab"))
COSTS = pd.DataFrame([[10, 20, 400], [300, 250, 10]], index=SITES.index, columns=CUSTOMERS.index)
PAIRS = COSTS.stack().rename_axis(["site", "customer"]).rename("cost").reset_index()


def points(table, **keywords):
    return list(restock.solve(table, **keywords).reorder_point.round(2))


def site_of(sites=SITES, customers=CUSTOMERS, costs=COSTS):
    return list(restock.locate(restock.LocationProblem(sites, customers, costs)).site_of)


def test_costs_are_lined_up_by_label():
    pivoted = PAIRS.pivot(index="site", columns="customer", values="cost")
    assert site_of(costs=pivoted) == site_of(costs=PAIRS.pivot(index="site", columns="customer")) == [0, 0, 1]
    assert site_of(SITES.reset_index(), CUSTOMERS.reset_index().to_dict("list"), pivoted) == [0, 0, 1]
    assert site_of(costs=COSTS.to_numpy()) == site_of(costs=pd.DataFrame(COSTS.to_numpy())) == [0, 0, 1]
    numbered = SITES.reset_index(drop=True).assign(site=[1, 0])
    assert site_of(numbered, costs=COSTS.set_axis(pd.Index([1, 0], name="site")).sort_index()) == [0, 0, 1]
    for costs in (COSTS.rename(index={"West": "Wst"}), COSTS.T, COSTS.iloc[:, :2]):
        with pytest.raises(ValueError, match="labels of transport"):
            site_of(costs=costs)
    with pytest.warns(restock.RestockWarning, match="taken in order"):
        site_of(SITES.to_dict("list"))


def test_a_design_is_lined_up_by_label():
    problem = restock.LocationProblem(SITES, CUSTOMERS, COSTS)
    for given in (pd.Series([1, 0, 0], index=list("bac")), {"b": "East", "a": "West", "c": "West"}):
        assert list(restock.Assignment(problem, given).site_of) == [0, 0, 1]
    numbered = restock.LocationProblem(SITES.set_axis([1, 2]), CUSTOMERS, COSTS.to_numpy())
    assert list(restock.Assignment(numbered, [1, 1, 2]).site_of) == [0, 0, 1]
    with pytest.warns(restock.RestockWarning, match="positions"):
        restock.Assignment(numbered, dict.fromkeys("abc", 1))
    with pytest.raises(ValueError, match="labels of site_of"):
        restock.Assignment(problem, pd.Series([1, 0, 0], index=[2, 1, 0]))


def test_series_and_dicts_are_lined_up_by_label():
    assert points({**FRAME, "lead_time": FRAME.lead_time[::-1]}) == POINTS
    plain = FRAME.reset_index(drop=True)
    assert points({**plain, "lead_time": plain.lead_time[::-1]}) == POINTS
    assert points(FRAME.set_axis([1, 2]).to_dict()) == POINTS
    named = {**TABLE, "warehouse": ["North", "South"], "lead_time": {"South": 3, "North": 2}}
    assert points(named) == POINTS
    with pytest.raises(ValueError, match="labels of lead_time"):
        points({**named, "lead_time": {"South": 3, "Nort": 2}})
    with pytest.raises(ValueError, match="labels of order_quantity"):
        restock.performance(FRAME.set_axis([0, 2]), pd.Series([9, 9]), 9)
    with pytest.raises(ValueError, match="it lacks 'South'.*lack 'West'"):
        points({**FRAME, "lead_time": FRAME.lead_time.set_axis(["North", "West"])})
    with pytest.raises(ValueError, match="order_cost has no labels"):
        points({**FRAME, "lead_time": FRAME.lead_time[::-1], "order_cost": [1000, 1500]})
    plan = restock.solve(FRAME).to_frame()[::-1]
    priced = restock.performance(FRAME, plan.order_quantity, plan.reorder_point)
    assert priced.total_cost == pytest.approx(4391.73, abs=0.005) and not priced.proved_optimal


def test_a_history_gives_its_values_in_the_order_of_time():
    assert restock.estimate_demand({1: 100, 2: 120, 3: 90, 4: 110}).mean == 105
    sales = pd.Series([0] * 30 + [5] * 10, index=pd.date_range("2024-01-01", periods=40))
    assert (
        restock.fit_history(sales[::-1], 2).launch
        == restock.fit_history(sales[::-1].to_dict(), 2).launch
        == 30
    )
    for labels in (sales.index.astype(str), sales.index.to_period(), pd.Index(range(40), name="day")):
        assert restock.fit_history(sales.set_axis(labels)[::-1], 2).launch == 30
    with pytest.warns(restock.RestockWarning, match="not evenly spaced"):
        restock.estimate_demand(sales.drop(sales.index[3]))


def test_what_is_masked_is_missing_and_a_date_is_no_number():
    with pytest.raises(ValueError, match="period 2: demand is nan"):
        restock.estimate_demand(np.ma.array([4, 5, 9999, 4], mask=[0, 0, 1, 0]))
    assert restock.solve({**TABLE, "max_order": np.ma.array([5, 900], mask=[1, 0])}).limit == [
        "none",
        "max_order",
    ]
    for odd in (
        np.array(["2024-01-01"] * 2, "M8[ns]"),
        np.array([2, 3], "m8[ns]"),
        np.datetime64("2024"),
        {2, 3},
    ):
        with pytest.raises(ValueError, match="lead_time is"):
            points({**FRAME, "lead_time": odd})


def test_near_misses_are_named_and_other_columns_left_alone():
    for name, field in (("max_ordr", "max_order"), ("Max Order", "max_order"), ("SKU", "product")):
        with pytest.warns(restock.RestockWarning, match=f"'{name}' is not used; if it is {field}") as caught:
            assert points(FRAME.assign(**{name: 500})) == POINTS
        assert caught[0].filename == __file__
    assert points(FRAME.assign(remark="x", min_stock=3, order_id=1, reorder_point=7)) == POINTS
    with pytest.raises(ValueError, match="no column lead_time; if it is 'leadtime'"):
        points(FRAME.rename(columns={"lead_time": "leadtime"}))


def test_a_field_that_cannot_be_honoured_is_refused():
    for field, value in (("order_multiple", 500), ("distribution", "gamma")):
        with pytest.raises(ValueError, match=rf"site 0 \(West\): {field} cannot be honoured"):
            site_of(SITES.assign(**{field: value}))
    assert site_of(SITES.assign(order_multiple=[0, np.nan], distribution="normal")) == [0, 0, 1]
    with pytest.raises(ValueError, match="one product"):
        restock.Evaluator(FRAME.assign(product=["Kettle", "Toaster"]))
    for call in (restock.solve, restock.baseline, restock.Evaluator):
        with pytest.warns(restock.RestockWarning, match="service_level is not used beside a penalty_cost"):
            assert repr(call(FRAME.assign(service_level=0.99))) == repr(call(FRAME))


def test_products_and_targets_count_per_row():
    two = pd.concat([FRAME.assign(product="Kettle"), FRAME.assign(product="Fan", penalty_cost=200)]).iloc[
        [0, 2, 1, 3]
    ]
    fans = points(FRAME.assign(penalty_cost=200))
    assert points(two) == points(two.set_index("product")) == [POINTS[0], fans[0], POINTS[1], fans[1]]
    with pytest.raises(ValueError, match=r"row 3 \(South\): order_cost is 0"):
        points(two.assign(order_cost=[1, 1, 1, 0]))
    mixed = restock.solve(
        FRAME.assign(service_level=[0.99, None], fill_rate=[None, 0.98], penalty_cost=None)
    ).to_frame()
    assert (mixed.service_level["North"], mixed.fill_rate["South"]) == pytest.approx((0.99, 0.98))
    with pytest.warns(restock.RestockWarning, match="column service_level is not used"):
        assert restock.solve(FRAME.assign(service_level=0.99), service_level=0.9).service_level == 0.9


def test_what_is_given_twice_is_named():
    for table, message in (
        (FRAME.assign(holding_rate=0.2), "holding_rate is not used"),
        (FRAME.assign(product="Fan", warehouse="North"), "row 1 .*repeats"),
    ):
        with pytest.warns(restock.RestockWarning, match=message):
            assert points(table) == POINTS


def test_only_poisson_rows_need_no_deviation():
    rows = FRAME.assign(demand_mean=[2, 800], demand_sd=[np.nan, 200], order_multiple=1)
    # P(X <= 7) is 0.949 for a mean of 4, and P(X <= 8) is 0.979.
    assert points(rows.assign(distribution=["poisson", "normal"]), service_level=0.95, warn=False)[0] == 8
    with pytest.raises(ValueError, match=r"no column demand_sd, which row 1 \(South\) needs"):
        points(rows.drop(columns="demand_sd").assign(distribution=[None, "normal"]), distribution="poisson")


def test_the_models_doubts_are_warnings():
    lumpy = FRAME.assign(demand_sd=[240, 2400])
    with pytest.warns(restock.RestockWarning) as caught:
        points(lumpy)
    assert any(str(one.message).startswith("row 1 (South): customer orders jump") for one in caught)
    points(lumpy, warn=False)


def test_sensitivities_are_the_slopes_of_the_cost():
    slopes = restock.sensitivities(restock.solve(FRAME))
    for field in TABLE:
        up, down = (
            restock.solve(FRAME.assign(**{field: FRAME[field] + [0, step]})) for step in (1e-4, -1e-4)
        )
        assert slopes[field]["South"] == pytest.approx((up.total_cost - down.total_cost) / 2e-4, rel=1e-5)
    with pytest.raises(ValueError, match="without a target"):
        restock.sensitivities(restock.solve(FRAME, fill_rate=0.98))


def test_results_pickle_copy_and_show_themselves():
    problem = restock.LocationProblem(SITES, CUSTOMERS, COSTS)
    today, stock = restock.Assignment(problem, [0, 0, 0]), restock.Evaluator(FRAME)
    today.commit([(2, 1)])
    stock.commit([(0, 100, 400)])
    sales = [3, 4, 5, 4] * 5
    results = [problem, today, stock, restock.locate(problem), stock.plan(), stock.plan().cost]
    results += [
        restock.estimate_demand(sales),
        restock.fit_history(sales, 2),
        restock.replay(STOCK, sales, 9, 9),
    ]
    results += [restock.plan(pd.DataFrame([sales]), STOCK, period="week")]
    for result in results:
        for twin in (pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)):
            assert repr(twin) == repr(result) and " at 0x" not in repr(twin)
    copy.copy(today).commit([(0, 1)])
    assert list(today.site_of) == [0, 0, 1]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(restock.solve, [FRAME]).to_frame().equals(restock.solve(FRAME).to_frame())


def test_help_names_every_argument_and_column():
    calls = [getattr(restock, name) for name in restock.__all__ if name.islower() and name[0] != "_"]
    for call in calls + [restock.Evaluator, restock.Assignment, restock.LocationProblem]:
        assert set(inspect.signature(call).parameters) <= set(re.findall(r"\w+", call.__doc__)), call
    assert all(f"{name}:" in restock.solve.__doc__ for name in [*TABLE, "max_order", "samples", "product"])
    plan = restock.plan(pd.DataFrame([[3, 4, 5]]), STOCK, period="week")
    for result in (plan, restock.solve(FRAME)):
        assert set(result.to_frame()) <= set(re.findall(r"\w+", result.to_frame.__doc__))


def test_a_change_is_the_new_totals():
    stock = restock.Evaluator(FRAME)
    assert stock.trial([(0, 1200, 240**2)]) == pytest.approx(stock.cost)
    assert "new totals" in (ROOT / "docs/python.md").read_text()


def test_the_compiled_half_does_not_use_numpys_layout():
    # pybind11's NumPy support, which misreads NumPy 2 before 2.12, loads this table of functions.
    with open(restock._core.__file__, "rb") as module:
        assert b"_ARRAY_API" not in module.read()
