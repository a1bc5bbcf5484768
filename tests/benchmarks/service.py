"""Delivered fill rate on six real histories, and the stock that it takes.

The last third of each history is scored, replanning as it goes. The stock room played here shares
no code with the product's replay.
"""

from dataclasses import dataclass, replace

import numpy as np

import qrcore
from qrcore.api import prepare
from qrcore.inputs.components import contents
from qrcore.inputs.fields import DAYS_IN
from tests.benchmarks.measure import DATA, NO_DATA, Result
from workbook.files import read_file
from workbook.reading import understand

HISTORIES = {
    "jewelry": "histories/jewelry-weekly.csv",
    "online-retail": "histories/online-retail-weekly.csv",
    "hospital": "histories/hospital-monthly.csv",
    "carparts": "histories/carparts-monthly.csv",
    "manufacturing": "manufacturing.xlsx",
    "raf": "raf.xls",
}
AIMS = {
    "95% on each item": {"fill_rate_target": 0.95},
    "95% overall by value": {"overall_fill_rate": 0.95, "fill_rate_weight": "value"},
}
MOST_ITEMS = 800


@dataclass(frozen=True)
class Table:
    demand: np.ndarray  # items × periods
    period: str
    price: np.ndarray
    order_cost: np.ndarray
    holding_cost: np.ndarray
    lead_time: np.ndarray  # whole periods

    @property
    def window(self):
        return 52 if self.period == "weeks" else 24

    @property
    def first_scored(self):
        periods = self.demand.shape[1]
        return periods - min(periods // 3, self.window)

    @property
    def origins(self):
        return range(self.first_scored, self.demand.shape[1], 3 if self.lead_time.mean() > 4 else 1)

    def sample(self, most=MOST_ITEMS):
        """Evenly spaced items, of those with a price and earlier demand."""
        rows = np.flatnonzero((self.price > 0) & self.demand[:, : self.first_scored].any(axis=1))
        rows = rows[:: -(-len(rows) // most)]
        arrays = {key: value[rows] for key, value in vars(self).items() if key != "period"}
        return replace(self, **arrays)


def load(file):
    """Where the file has none: price 10, order cost 20, holding 20%, and 2 weeks or a month."""
    assumed = {"unit_price": 10, "order_cost": 20, "holding_rate": 0.2, "fill_rate_target": 0.95}
    assumed["lead_time"] = "2 weeks" if "weekly" in file else "1 month"
    reading = understand(read_file(DATA / file), overrides=assumed)
    problem = prepare(reading.components, replace(reading.settings, forecast="mean"))
    terms, period = problem.inventory.terms, reading.settings.period
    return Table(
        np.nan_to_num(contents(reading.components).history.demand).clip(0),
        period,
        terms.unit_price,
        terms.order_cost,
        terms.holding_cost,
        np.ceil(np.nan_to_num(terms.lead_time) / DAYS_IN[period] - 1e-6).astype(int),
    )


def our_policy(table, origin, **settings):
    components = qrcore.Components(
        history=table.demand[:, :origin],
        unit_price=table.price,
        order_cost=table.order_cost,
        holding_cost=table.holding_cost,
        lead_time=table.lead_time,
    )
    clocks = {"period": table.period, "lead_time_unit": table.period, "review_period": 1}
    plan = qrcore.solve(components, whole_units=True, **clocks, **settings)
    return plan.order_quantity, plan.reorder_point


def moving_average_policy(table, origin, z):
    """The economic order quantity, and r = m·(L + 1) + z·s·√(L + 1)."""
    recent = table.demand[:, max(origin - table.window, 0) : origin]
    mean, sd, span = recent.mean(axis=1), recent.std(axis=1, ddof=1), table.lead_time + 1
    annual = mean * DAYS_IN["years"] / DAYS_IN[table.period]
    Q = np.ceil(np.sqrt(2 * table.order_cost * annual / table.holding_cost))
    return Q, np.maximum(np.round(mean * span + z * sd * np.sqrt(span)), 0)


def play(table, policies):
    """The fill rate by value and the mean stock value, with a policy for each origin."""
    first, (count, periods) = table.first_scored, table.demand.shape
    Q, r = policies[first]
    stock = position = np.ceil(r + Q / 2)
    due = np.zeros((periods + table.lead_time.max() + 1, count))
    met, held = 0.0, 0.0
    for period in range(max(first - table.lead_time.max() - 2, 0), periods):
        Q, r = policies.get(period, (Q, r))
        order = Q * np.maximum(np.floor((r - position) / np.maximum(Q, 1)) + 1, 0)
        due[period + table.lead_time, np.arange(count)] += order
        demand, stock = table.demand[:, period], stock + due[period]
        if period >= first:
            met += table.price @ np.clip(stock, 0, demand)
            held += table.price @ np.maximum(stock - demand, 0)
        stock, position = stock - demand, position + order - demand
    return met / (table.price @ table.demand[:, first:]).sum(), held / (periods - first)


def moving_average_stock(table, delivered):
    """What it holds to deliver as much; if no z up to 14 does, what it holds at that."""
    low, high = -3.0, 14.0
    for _ in range(14):
        z = (low + high) / 2
        fill, stock = play(table, {t: moving_average_policy(table, t, z) for t in table.origins})
        low, high = (z, high) if fill < delivered else (low, z)
    return stock


def score(table, **settings):
    """The fill rate delivered, and our stock over the moving average's."""
    delivered, stock = play(table, {t: our_policy(table, t, **settings) for t in table.origins})
    return delivered, stock / moving_average_stock(table, delivered)


def service():
    tables = {name: load(file).sample() for name, file in HISTORIES.items()}
    for aim, settings in AIMS.items():
        scores = []
        for name, table in tables.items():
            delivered, stock = score(table, **settings)
            scores.append((delivered, stock))
            detail = f"(stock {stock:.2f} of the moving average's; {len(table.price)} items)"
            yield Result(f"{aim}, {name}, delivered", delivered, at_least=0.88, detail=detail)
        delivered, stock = np.transpose(scores)
        yield Result("    within 2.5 points", np.sum(abs(delivered - 0.95) <= 0.025), at_least=5)
        limits = (0.65, 1.1) if "overall_fill_rate" in settings else (np.inf, np.inf)
        yield Result("    stock, geometric mean", np.exp(np.log(stock).mean()), at_most=limits[0])
        yield Result("    stock, largest", stock.max(), at_most=limits[1])


def run():
    if DATA.is_dir():
        yield from service()
    else:
        yield Result("real histories", detail=NO_DATA)
