"""The layouts that `plan` reads, and what it refuses. All data is invented."""

import os
import signal
import threading

import numpy as np
import pandas as pd
import pytest

import restock

WEEKS = pd.date_range("2024-01-01", periods=30, freq="W-MON")
WIDE = pd.DataFrame([np.arange(30) % 4 + 20, np.arange(30) % 3], index=["Fan", "Fuse"], columns=WEEKS)
LINES = WIDE.stack().rename_axis(["product", "date"]).rename("quantity").reset_index()
COSTS = {"lead_time": 2, "order_cost": 20, "holding_cost": 0.1}
ITEMS = pd.DataFrame({"product": ["Fuse", "Fan"], **COSTS, "on_hand": [50, 0]})


def planned(history=LINES, items=ITEMS, period="week", **keywords):
    return restock.plan(history, items, fill_rate=0.95, period=period, **keywords)


def figures(*arguments, **keywords):
    frame = planned(*arguments, **keywords).to_frame()
    return frame[["order_quantity", "reorder_point", "replayed_mean_stock"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "history",
    [
        WIDE,
        WIDE.T,
        WIDE.replace(0, np.nan).iloc[:, ::-1],
        WIDE.set_axis(WEEKS.to_period("W"), axis=1),
        WIDE.set_axis([f"W{week + 1}" for week in range(30)], axis=1),
        WIDE.rename_axis("product").reset_index().rename(columns=lambda name: str(name)[:10]),
        LINES.pivot(index="product", columns="date"),
        LINES.pivot(index="date", columns="product"),
        LINES.pivot_table("quantity", "product", "date", aggfunc="sum", margins=True),
        LINES.pivot_table("quantity", "date", "product", aggfunc="sum", margins=True),
        LINES.sample(frac=1, random_state=1),
        LINES.assign(date=LINES.date.dt.tz_localize("Asia/Tokyo")),
        LINES.assign(date=LINES.date.astype(str), product=LINES["product"].astype("category")),
        LINES.set_index("date"),
        LINES.groupby(["product", "date"]).quantity.sum(),
        pd.concat([LINES, LINES[:1].assign(quantity=70), LINES[:1].assign(quantity=-70)]),
    ],
)
def test_every_layout_gives_one_plan(history):
    assert figures(history) == figures()


def test_every_item_list_gives_one_plan():
    by_product = ITEMS.set_index("product")
    timed = ITEMS.assign(lead_time=pd.Timedelta(days=14))
    mixed = {**COSTS, "product": ["Fan", "Fuse"], "min_order": {"Fuse": 0, "Fan": 40}}
    for items in (COSTS, by_product, by_product.rename_axis(None), by_product.to_dict(), timed, mixed):
        assert figures(LINES, items) == figures()
    codes = {"Fan": 1, "Fuse": 2}
    assert figures(LINES.replace(codes), ITEMS.replace({"Fan": "1", "Fuse": "2"})) == figures()


def test_the_lists_and_the_replay():
    items = pd.concat([ITEMS, ITEMS[:1].assign(product="Old", lead_time=np.nan)]).assign(unit_cost=3)
    with pytest.warns(restock.RestockWarning, match="'Old': in items but not in the history"):
        plan = planned(LINES, items.assign(on_hand=[500, 0, 7]), ahead=2)
    assert [list(frame["product"]) for frame in (plan.orders, plan.excess, plan.dead_stock)] == [
        ["Fan"],
        ["Fuse"],
        ["Old"],
    ]
    assert plan.summary["dead_stock_value"] == 21 and plan.summary["time_unit"] == "week"
    assert list(plan.schedule.period[:2]) == [WEEKS[-1] + pd.Timedelta(days=days) for days in (7, 14)]
    replayed = plan.replay.merge(LINES, left_on=["product", "period"], right_on=["product", "date"])
    assert (
        len(replayed) == 2 * plan.summary["replayed_periods"] and (replayed.demand == replayed.quantity).all()
    )


@pytest.mark.parametrize(
    "history, items, message",
    [
        (LINES.assign(date="01/02/2024"), ITEMS, "history row 0: date is '01/02/2024'"),
        (LINES.assign(date=20240101), ITEMS, "must be a date"),
        (LINES.assign(date=LINES.date.where(LINES.index != 4)), ITEMS, "row 4: date is NaT"),
        (LINES.assign(quantity=LINES.quantity.where(LINES.index != 4)), ITEMS, "row 4: quantity is empty"),
        (LINES.assign(quantity=-LINES.quantity), ITEMS, "stock ledger"),
        (LINES.assign(product=None), ITEMS, "product is empty"),
        (LINES.rename(columns={"quantity": "Quantity"}), ITEMS, "no column quantity; if it is 'Quantity'"),
        (LINES[:30].drop(columns="product").rename(columns={"quantity": "qty"}), COSTS, "if it is 'qty'"),
        (pd.concat([WIDE, WIDE]), ITEMS, "repeats"),
        (LINES, pd.concat([ITEMS, ITEMS]), "same product"),
        (LINES, ITEMS.assign(lead_time=[2, None]), "'Fan': lead_time is nan"),
        (LINES, ITEMS.assign(max_stock=[99, 5]), "'Fan': max_stock is 5"),
        (LINES, ITEMS.assign(discontinued="maybe"), "yes or no"),
    ],
)
def test_bad_input_names_its_cause(history, items, message):
    with pytest.raises(ValueError, match=message):
        planned(history, items)


def test_what_is_left_out_is_named():
    for history, items, message in [
        (LINES, ITEMS[:1], "'Fan': not in items"),
        (LINES, ITEMS.assign(on_hand=[1, None]), "'Fan': the stock is unknown"),
        (LINES.assign(min_order=5), ITEMS, "order lines' min_order is not used"),
        (LINES, ITEMS.assign(min_ordr=5), "if it is min_order"),
        (WIDE.assign(max_ordr=5), ITEMS, "if it is max_order"),
        (LINES.assign(store="North"), ITEMS, "if it is warehouse"),
        (LINES.rename(columns={"product": "Artikel"}), COSTS, "all lines are one item's"),
        (LINES[::2], ITEMS, "multiple of 2 weeks"),
    ]:
        with pytest.warns(restock.RestockWarning, match=message):
            planned(history, items)
    with pytest.warns(restock.RestockWarning, match="each date stands for a week"):
        planned(period=None)
    with pytest.raises(ValueError, match="period='week'"):
        planned(WIDE.set_axis(range(30), axis=1), period=None)
    days = pd.date_range("2024-07-29", periods=22)
    own = pd.DataFrame({"product": ["Fan"] * 22 + ["Fuse"] * 4, "date": [*days, *days[::7]], "forecast": 3})
    with pytest.warns(restock.RestockWarning, match="^'Fuse': each line of the forecast is read as one day"):
        planned(forecast=own)
    with pytest.raises(ValueError, match="^budget is 1, but no plan fits"):
        planned(LINES, ITEMS.assign(unit_cost=3), budget=1)


def test_a_long_plan_can_be_stopped():
    history = pd.DataFrame(np.random.default_rng(1).poisson(9, (20000, 60)))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        planned(history, COSTS, ahead=500)
