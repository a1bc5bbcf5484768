"""The fill rate and stock that plans promise, against orders arriving in time."""

import numpy as np

from qrcore import Components, solve
from tests.benchmarks.measure import Result
from tests.qrcore import stock_room

ROWS = 200


def run():
    for lost_sales in (False, True):
        for target in (0.95, 0.85):
            points, stock = _errors(target, lost_sales)
            what = f"{'lost sales' if lost_sales else 'backorders'} at {target:.0%}"
            yield Result(
                f"{what}, share of plans within 2 points and 8% of stock",
                float(np.mean((np.abs(points) <= 2) & (np.abs(stock) <= 0.08))),
                detail=f"(fill rate {points.min():+.1f} to {points.max():+.1f} points, "
                f"stock {stock.min():+.0%} to {stock.max():+.0%})",
            )


def _errors(target, lost_sales):
    rng = np.random.default_rng(2015)
    a_day, price = 0.05 * 1000 ** rng.random(ROWS), 500 ** rng.random(ROWS)
    ratio = np.where(rng.random(ROWS) < 0.25, 1, 25 ** rng.random(ROWS))
    lead_time = rng.choice([0, 1, 3, 7, 14, 30, 60, 90], ROWS)
    review = rng.choice([0, 0, 1, 7, 7, 14, 30], ROWS)
    components = Components(
        demand=a_day,
        demand_sd=np.sqrt(ratio * a_day),
        unit_price=price,
        lead_time=lead_time,
        review_period=review,
        order_cost=rng.choice([0, 5, 20, 20, 50], ROWS),
    )
    plan = solve(
        components,
        fill_rate_target=target,
        lost_sales=lost_sales,
        holding_rate=0.2,
        whole_units=True,
        period="days",
        lead_time_unit="days",
    )
    runs = []
    for row, (Q, r) in enumerate(zip(plan.order_quantity, plan.reorder_point, strict=True)):
        count = int(np.clip(1_000 * (Q + plan.covered_demand[row]) / ratio[row] ** 0.8, 3e4, 2.5e5))
        demand = stock_room.lumps(rng, a_day[row], ratio[row] * a_day[row], count)
        clocks = lead_time[row], review[row]
        runs.append(stock_room.run(*demand, Q, r, *clocks, lost_sales, warm_up=4 * sum(clocks))[:2])
    fill_rate, stock = np.array(runs).T
    return 100 * (fill_rate - plan.fill_rate), stock * price / plan.average_stock_value - 1
