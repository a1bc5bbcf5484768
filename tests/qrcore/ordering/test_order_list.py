"""Unless a test says otherwise: 10 a day, 14 days' lead time, Q = 100 and r = 160."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from addin.cli import main
from qrcore import Components, QRError, solve
from qrcore.api import evaluate, prepare
from qrcore.inputs.settings import Settings
from qrcore.plan import orders_of
from tests.qrcore.samples import seeds

CASES = Path(__file__).parents[2] / "cases" / "faults" / "plans"
TODAY = date(2026, 3, 2)
ITEM = {"unit_price": 2, "demand": 10, "demand_sd": 4, "lead_time": 14}
SETTINGS = {
    "period": "days",
    "lead_time_unit": "days",
    "order_cost": 20,
    "holding_rate": 0.2,
    "fill_rate_target": 0.95,
    "whole_units": True,
    "today": TODAY,
}


def day(days):
    return TODAY + timedelta(days)


def planned(Q=100, r=160, lost_sales=False, **columns):
    components = Components(**{**ITEM, **columns})
    problem = prepare(components, Settings.checked({**SETTINGS, "lost_sales": lost_sales}))
    return evaluate(problem, *(np.broadcast_to(each, len(components)) for each in (Q, r)))


def warnings(plan):
    return " ".join(message.text for message in plan.messages if message.level == "warning")


def command(capsys, file, *flags):
    aim = ["--order-cost", "20", "--holding-rate", "20%", "--fill-rate-target", "95%"]
    assert main(["orders", str(file), *aim, "--whole-units", "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_least_multiple_of_q_that_lifts_the_position_above_r():
    plan = planned(
        on_hand=[161, 160, 61, 60, 100, 100, 0],
        on_order=[0, 0, 0, 0, 61, 61, None],
        backorders=[None, 0, 0, 0, 0, 1, 45],
    )
    assert plan.order_now.tolist() == [0, 100, 100, 200, 0, 100, 300]
    assert plan.order_value == 800 * 2


def test_without_on_hand_there_is_no_order_list():
    plan = solve(Components(**ITEM), **SETTINGS)
    assert orders_of(plan) is plan.order_value is plan.components[0]["order_now"] is None
    assert "no On hand" in warnings(planned(open_orders=[(0, 5, None)]))


def test_a_blank_on_hand_is_not_zero_and_a_negative_one_is_owed():
    plan = planned(on_hand=[None, -50, 0])
    assert [row["order_now"] for row in plan.components] == [None, 300, 200]
    assert "blank for 1 component" in warnings(plan) and "counted as owed" in warnings(plan)
    lost = planned(on_hand=[-150, 0], lost_sales=True)
    assert lost.order_now.tolist() == [100, 100] and "counted as 0" in warnings(lost)


def test_discontinued_idle_and_unplanned_rows_are_never_ordered():
    plan = planned(
        on_hand=0,
        backorders=5,
        status=["discontinued", None, None],
        demand=[10, 0, 10],
        unit_price=[2, 2, 0],
    )
    assert [row["order_now"] for row in plan.components] == [0, 0, None]
    assert "More is owed than is in stock or on order for 3 components" in warnings(plan)


def test_a_row_that_is_not_stocked_can_be_evaluated_and_is_all_excess():
    plan = planned(0, 0, lost_sales=True, on_hand=[0, 7])
    assert (plan.order_now.tolist(), plan.excess.tolist()) == ([0, 0], [0, 7])
    assert plan.fill_rate[0] == 0 and "Not worth stocking" in orders_of(plan).reason[0]


def test_each_line_has_its_dates():
    orders = orders_of(
        planned(on_hand=[55, 55, 55], open_orders=[(1, 40, day(5)), (2, 40, day(6))])
    )
    assert orders.days_of_cover == approx([5.5] * 3)
    assert orders.runs_out.tolist() == [day(5), day(9), day(5)]
    assert orders.arrives.tolist() == [day(14)] * 3
    assert [(each.row, each.due, each.overdue) for each in orders.chase] == [(2, day(6), False)]


def test_cover_follows_the_forecast_and_not_the_yearly_mean():
    history = np.tile([10] * 11 + [310], (6, 4))[:, :-1]
    components = Components(history=history, unit_price=2, lead_time=14, on_hand=155)
    plan = solve(components, **{**SETTINGS, "period": "months"})
    assert plan.forecast[0, 0] > 155
    assert plan.days_of_cover[0] == approx(155 / plan.forecast[0, 0] * 365 / 12)


def test_an_overdue_order_counts_and_is_chased_but_one_due_today_is_not():
    plan = planned(on_hand=[100, 100], open_orders=[(0, 100, day(-1)), (1, 100, TODAY)])
    assert plan.order_now.tolist() == [0, 0]
    assert [(each.row, each.overdue) for each in orders_of(plan).chase] == [(0, True)]
    assert "Chase 1 open order" in warnings(plan)


def test_an_order_due_too_late_does_not_stop_a_needed_one():
    plan = planned(on_hand=150, open_orders=[(0, 500, day(90)), (0, 500, day(120))])
    orders = orders_of(plan)
    assert plan.order_now[0] == 100 and (orders.on_order[0], orders.position[0]) == (1000, 150)
    assert "leaves out 1,000" in orders.reason[0] and "brought forward" in orders.chase[0].reason


def test_a_late_order_that_the_stock_lasts_for_counts_and_is_pointed_out():
    plan = planned(on_hand=155, open_orders=[(0, 500, day(15))])
    assert plan.order_now[0] == 0
    assert "without it more would be ordered" in orders_of(plan).chase[0].reason


def test_a_late_order_counts_for_the_rest_of_the_review_period():
    plan = planned(1, 230, on_hand=100, review_period=7, open_orders=[(0, 500, day(16))])
    assert plan.order_now[0] == 231 - 100 - 50


def test_a_bridging_order_keeps_within_the_maximum_stock():
    late = {"on_hand": 0, "open_orders": [(0, 350, day(20))], "pack_size": 20}
    assert planned(**late).order_now[0] == 200
    # On day 20 there would be 350 - 200 and today's order.
    assert planned(**late, maximum_stock=260).order_now[0] == 100


def test_open_orders_replace_on_order():
    plan = planned(on_hand=[100, 100], on_order=100, open_orders=[(0, 100, None)])
    assert plan.order_now.tolist() == [0, 100]
    assert "On order differs from the open orders for 1 component" in warnings(plan)


def test_demand_lost_before_the_order_arrives_needs_no_stock():
    # Up to 301 for 21 days. By day 14 the rows lose 140, 90, 0, and 70 before their delivery.
    stock = {"on_hand": [0, 50, 150, 0], "review_period": 7, "open_orders": [(3, 100, day(7))]}
    assert planned(1, 300, **stock).order_now.tolist() == [301, 251, 151, 201]
    plan = planned(1, 300, lost_sales=True, **stock)
    assert plan.order_now.tolist() == [161, 161, 151, 131]
    assert "140 of demand lost" in orders_of(plan).reason[0]


@pytest.mark.parametrize(("target", "order_cost"), [(0.8, 0), (0.9, 0), (0.95, 0), (0.9, 5)])
def test_ordering_by_the_list_each_week_keeps_the_promise_under_lost_sales(target, order_cost):
    rng, count, weeks = np.random.default_rng(0), 150, 4
    item = {"unit_price": 20, "demand": 10, "demand_sd": 6, "lead_time": 7 * weeks}
    aim = {"review_period": 7, "fill_rate_target": target, "order_cost": order_cost}
    options = {**SETTINGS, **aim, "lost_sales": True}
    plan = solve(Components(**item), **options)
    policy = np.tile([plan.order_quantity, plan.reorder_point], count)
    on_hand, coming = rng.integers(0, 140, count), rng.integers(0, 140, (weeks - 1, count))
    sold, asked = np.zeros((2, 35))
    for week in range(len(sold)):
        lines = [(row, each, day(7 * k + 7)) for (k, row), each in np.ndenumerate(coming)]
        components = Components(**item, on_hand=on_hand, open_orders=lines)
        order = evaluate(prepare(components, Settings.checked(options)), *policy).order_now
        demand = rng.negative_binomial(70 / 2.6, 1 / 3.6, count)
        sold[week], asked[week] = np.minimum(demand, on_hand).sum(), demand.sum()
        on_hand, coming = (
            np.maximum(on_hand - demand, 0) + coming[0],
            np.vstack([coming[1:], order]),
        )
    assert sold[10:].sum() / asked[10:].sum() == approx(target, abs=0.02)


def test_an_empty_shelf_is_reordered_even_if_r_is_below_the_lead_times_demand():
    assert planned(1000, 90, lost_sales=True, on_hand=0).order_now[0] == 1000


def test_suppliers_and_their_lines_come_most_urgent_first():
    plan = planned(
        on_hand=[150, 120, 100, 500, 140], lead_time=[14, 14, 5, 14, 30], supplier=[*"ABaBB"]
    )
    # The stock outlasts the lead time by 1, -2, 5, 36 and -16 days.
    assert [(o.supplier, o.rows.tolist(), o.value) for o in orders_of(plan).orders] == [
        ("B", [4, 1], 400),
        ("A", [0, 2], 400),
    ]


@pytest.mark.parametrize(
    ("minimum", "expected"),
    [(200, [100, 0, 0]), (201, [100, 0, 100]), (600, [100, 100, 100]), (601, [200, 100, 100])],
)
def test_a_minimum_order_value_is_met_with_the_rows_nearest_their_reorder_points(minimum, expected):
    plan = planned(
        on_hand=[150, 220, 180, 161],
        supplier=[*"AAAB"],
        minimum_order_value=[minimum, *[None] * 2, 50],
    )
    orders = orders_of(plan)
    assert plan.order_now.tolist() == [*expected, 0]
    assert orders.top_up.tolist() == [expected[0] - 100, *expected[1:], 0]
    assert ["Top-up" in (text or "") for text in orders.reason] == (orders.top_up > 0).tolist()


def test_a_top_up_keeps_to_caps_and_status_or_says_that_it_cannot():
    columns = {"on_hand": [150, 170, 0, 400], "supplier": "A", "minimum_order_value": 400}
    columns["status"] = [None, None, "discontinued", None]
    assert planned(**columns, maximum_stock=[260, 260, None, 500]).order_now.tolist() == [
        100,
        0,
        0,
        100,
    ]
    capped = planned(**columns, maximum_stock=260)
    assert capped.order_now.tolist() == [100, 0, 0, 0]
    assert '"A" is below the Minimum order value of 400.00' in warnings(capped)


def test_excess_and_dead_stock_by_value():
    orders = orders_of(planned(on_hand=[260, 560, 40], demand=[10, 10, 0], unit_price=[2, 2, 50]))
    assert orders.overstocked.tolist() == [2, 1]
    assert orders.excess_value.tolist() == [0, 600, 2000]
    assert orders.days_to_sell == approx([0, 30, np.nan], nan_ok=True)
    assert orders.dead.tolist() == [False, False, True]


@settings(max_examples=5)
@given(seeds)
def test_orders_keep_to_packs_minimums_and_caps_and_more_stock_never_orders_more(seed):
    rng = np.random.default_rng(seed)
    count, options = 12, {**SETTINGS, "lost_sales": bool(rng.integers(2))}
    pack, least, on_hand = (rng.integers(1, top, count) for top in (12, 60, 300))
    columns = {
        **ITEM,
        "review_period": rng.choice([0, 7], count),
        "pack_size": pack,
        "minimum_order": least,
        "maximum_stock": 700,
        "open_orders": [(row, 80, day(int(rng.integers(-3, 40)))) for row in range(0, count, 2)],
    }
    plain, more = (
        solve(Components(**columns, on_hand=on_hand + extra), **options) for extra in (0, 25)
    )
    assert (more.order_now <= plain.order_now).all()
    sources = {"supplier": rng.choice([*"AB"], count), "minimum_order_value": 2500}
    plan = solve(Components(**columns, **sources, on_hand=on_hand), **options)
    ordered, position = plan.order_now, orders_of(plan).position
    assert not (ordered % pack).any() and ((ordered == 0) | (ordered >= least)).all()
    assert (ordered >= plain.order_now).all() and (position + ordered <= 700).all()
    assert (position + ordered > plan.reorder_point).all()
    assert all(order.value >= 2500 for order in orders_of(plan).orders) or "below" in warnings(plan)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (("Nut", 5, None), "no component 'Nut'"),
        (("Bolt", 5, None), "several locations"),
        ((2, 5, None), "no row 2"),
        ((0, -5, None), "0 or more"),
        ((0, 5, "soon"), "due date is 'soon'"),
        ((0, 5), "list of"),
    ],
)
def test_a_bad_open_order_is_refused(line, cause):
    with pytest.raises(QRError, match=cause):
        Components(component="Bolt", location=["North", "South"], open_orders=[line])


def test_the_gasket_is_ordered_and_the_shim_is_excess(capsys):
    gasket, shim = command(capsys, CASES / "on-hand.csv")["components"]
    assert gasket["minimum"] >= 23 and gasket["order_now"] == gasket["order_quantity"]
    assert (gasket["excess"], gasket["days_of_cover"]) == (0, approx(3.5))
    assert (shim["order_now"], shim["excess"]) == (0, 744 - shim["maximum"])


def test_the_command_line_and_python_meet_a_minimum_order_value_alike(capsys, tmp_path):
    lines = (CASES / "minimum-order-value.csv").read_text(encoding="utf-8").splitlines()
    items, coming = tmp_path / "items.csv", tmp_path / "open.csv"
    stocked = [f"{line},{cell}" for line, cell in zip(lines, ("On hand", 0, 100, 100), strict=True)]
    items.write_text("\n".join(stocked), encoding="utf-8")
    coming.write_text(f"Item,Quantity,Due date\nClip-1,30,{day(3)}", encoding="utf-8")
    answer = command(capsys, items, "--open-orders", str(coming), "--today", str(TODAY))
    components = Components(
        component=["Clip-0", "Clip-1", "Clip-2"],
        **{"unit_price": 2, "demand": 10, "demand_sd": 3, "lead_time": 14},
        on_hand=[0, 100, 100],
        supplier="Norrland",
        minimum_order_value=500,
        open_orders=[("Clip-1", 30, day(3))],
    )
    plan = solve(components, **{**SETTINGS, "period": "weeks"})
    assert [row["order_now"] for row in answer["components"]] == plan.order_now.tolist()
    assert (plan.order_now > 0).tolist() == [True, False, True]
    assert answer["order_value"] == plan.order_value >= 500
