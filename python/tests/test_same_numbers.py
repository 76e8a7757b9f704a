"""C++, the command and Python give one answer. All data is invented."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from conftest import PROGRAMS, ROOT, assert_same

import restock

pytestmark = pytest.mark.filterwarnings("ignore::restock.RestockWarning")

LINES = pd.read_csv(ROOT / "examples/data/orders.csv")
STOCK = pd.read_csv(ROOT / "examples/data/stock.csv")
ROWS = pd.DataFrame(
    {
        "product": ["Kettle", "Kettle", "Fuse", "Fuse"],
        "warehouse": ["North", "South"] * 2,
        "demand_mean": [40, 25, 2, 1],
        "demand_sd": [20, 15, 2, 1.5],
        "lead_time": [2, 3, 4, 2],
        "order_cost": 50,
        "holding_cost": [0.5, 0.5, 0.1, 0.1],
        "unit_cost": [20, 20, 3, 3],
    }
)


def flags_of(keywords):
    flags = {"start": "from", "end": "to"}
    return [f"--{flags.get(name, name).replace('_', '-')}={value}" for name, value in keywords.items()]


def test_cpp_the_command_and_python_agree(command, tmp_path):
    subprocess.run([PROGRAMS / "same_numbers"], cwd=tmp_path, check=True)
    history, rows, planned, solved = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("history", "rows", "planned", "solved")
    )
    assert_same(restock.plan(history, fill_rate=0.95).to_frame(), planned, 5)
    assert_same(planned, command("plan", "history.csv", "--fill-rate=0.95"), 5)
    assert_same(restock.solve(rows).to_frame(), solved, 3)
    assert_same(solved, command("solve", "rows.csv"), 3)


@pytest.mark.parametrize(
    "columns, keywords",
    [
        ({"penalty_cost": [9, 9, 30, 30]}, {}),
        ({"penalty_cost": 9, "review_period": 1}, {"distribution": "gamma", "shortage": "backorder"}),
        ({"service_level": [0.9, 0.99, 0.8, 0.95]}, {}),
        ({"fill_rate": [0.9, 0.99, 0.8, 0.95], "distribution": ["gamma", None, "poisson", "poisson"]}, {}),
        ({"fill_rate": [np.nan, np.nan, 0.99, np.nan]}, {"fill_rate": 0.96, "overall": "value"}),
        ({}, {"budget": 2500}),
        ({"penalty_cost": 9, "volume": [2, 2, 1, 1]}, {"room": 120}),
    ],
)
def test_solve_and_simulate(command, columns, keywords):
    rows = ROWS.assign(**columns)
    plan = restock.solve(rows, **keywords)
    assert_same(plan.to_frame(), command("solve", rows, *flags_of(keywords)), 11)
    seen = command("simulate", rows, "--cycles=400", "--seed=7", *flags_of(keywords))
    assert_same(restock.simulate(plan, cycles=400, seed=7), seen, 20)
    whole = command("solve", rows, *flags_of(keywords), format="json")
    assert plan.total_cost == pytest.approx(whole["total_cost"], rel=1e-9)
    for key, value in plan.summary.items():
        assert value == whole[key] or (whole[key] is None and np.isnan(value)), key


@pytest.mark.parametrize("aim", [{"penalty_cost": 9}, {"fill_rate": 0.97}, {"service_level": 0.9}])
def test_a_hub(command, aim):
    hubs = ROWS[::2].assign(warehouse="Plant", demand_mean=np.nan, demand_sd=np.nan, lead_time=6)
    rows = pd.concat([hubs, ROWS.assign(**aim)]).sort_values("product", ascending=False, kind="stable")
    plan = restock.solve(rows, hub="Plant")
    assert_same(plan.to_frame(), command("solve", rows, "--hub=Plant"), 12)
    assert_same(
        restock.simulate(plan, cycles=400), command("simulate", rows, "--hub=Plant", "--cycles=400"), 23
    )
    priced = restock.performance(rows, plan.order_quantity, plan.reorder_point, hub="Plant")
    assert (
        priced.total_cost == pytest.approx(plan.total_cost)
        and plan.summary["baseline_cost"] >= plan.total_cost
    )


def test_samples(command):
    rows = ROWS[:1].assign(penalty_cost=9, distribution="empirical", demand_sd=np.nan)
    plan = restock.solve(rows.assign(samples=[[60, 75, 80, 105]]))
    seen = command("simulate", rows.assign(samples="60 75 80 105"), "--cycles=400")
    assert_same(restock.simulate(plan, cycles=400), seen, 20)


@pytest.mark.parametrize(
    "keywords",
    [
        {"fill_rate": 0.98},
        {"service_level": 0.9, "period": "week", "shortage": "backorder", "max_cover": 20},
        {"fill_rate": 0.95, "holdout": 0.25, "start": "2025-01-20", "end": "2025-06-15"},
        {"fill_rate": 0.95, "overall": "units", "budget": 40000},
    ],
)
def test_plan_from_order_lines(command, keywords):
    lines = LINES.assign(in_stock=np.where(LINES.index % 17 == 3, "no", "yes"))
    items = STOCK.assign(
        current_reorder_point=[600, 0, 30], current_max=[900, 0, 130], max_order=[0, 5000, 0]
    )
    items = items.assign(
        backorders=[5, 0, 0], due_date=[None, "2025-12-01", None], discontinued=["no", "", "yes"]
    )
    plan = restock.plan(lines, items, ahead=3, **keywords)
    arguments = ["plan", lines, "--items", items, *flags_of(keywords)]
    assert_same(plan.to_frame(), command(*arguments), 28)
    assert_same(plan.schedule, command(*arguments, "--ahead=3"), 6)
    whole = command(*arguments, format="json")
    shared = [key for key in plan.summary if whole.get(key) is not None]
    assert len(shared) > 12 and all(
        plan.summary[key] == pytest.approx(whole[key]) for key in shared if key != "curve"
    )


def test_the_order_list(command, tmp_path):
    items = STOCK.assign(on_hand=0, on_order=0, supplier=["B", "A", "A"], description="=x")
    command("plan", LINES, "--items", items, "--fill-rate=0.98", "--orders=orders.csv")
    ours, theirs = restock.plan(LINES, items, fill_rate=0.98).orders, pd.read_csv(tmp_path / "orders.csv")
    assert list(ours.columns) == list(theirs.columns) and len(ours) == 3
    assert_same(ours.round(2).drop(columns="description"), theirs, 11)


@pytest.mark.parametrize("dates", [["2025-07", "2025-08"], ["2025-W27", "2025-W28", "2025-W30"]])
def test_a_forecast_of_ones_own(command, dates):
    own = pd.DataFrame({"product": "Kettle", "warehouse": "North", "date": dates, "forecast": 900})
    own = pd.concat([own, own.assign(product="New", forecast_sd=100)])
    items = pd.concat([STOCK, STOCK[:1].assign(product="New")])
    plan = restock.plan(LINES, items, forecast=own, fill_rate=0.95, ahead=40)
    theirs = command("plan", LINES, "--items", items, "--forecast", own, "--fill-rate=0.95", "--ahead=40")
    assert_same(plan.schedule, theirs, 6)
