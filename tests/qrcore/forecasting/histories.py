"""Plans and forecasts from made-up histories, which have a row for each item."""

import numpy as np

from qrcore import Components
from qrcore.api import prepare, solve_problem
from qrcore.forecasting.record import Record
from qrcore.inputs.components import with_history
from qrcore.inputs.records import DemandHistory
from qrcore.inputs.settings import Settings

MONTHS, WEEKS, DAYS = 12.0, 365 / 7, 365.0


def noisy(mean, seed=0, items=None):
    """Poisson demand about these means, for one item or several alike."""
    shape = None if items is None else (items, len(mean))
    return np.random.default_rng(seed).poisson(mean, shape).astype(float)


def record(history, year=MONTHS, horizon=2):
    demand = np.array(history, dtype=float, ndmin=2).T
    each = np.ones(demand.shape[1])
    return Record(demand, horizon * each, each, each > 0, False, year, False)


def predicted(history, year=MONTHS):
    return record(history, year).predict(round(year))


def coming(history, year=MONTHS):
    """The first item's mean in each period of the next year."""
    return predicted(history, year).forecast.mean[:, 0]


def problem_of(history, columns=None, period="months", **settings):
    if not isinstance(history, DemandHistory):
        history = DemandHistory(np.array(history, dtype=float, ndmin=2))
    columns = {"unit_price": 10, "lead_time": 1} | (columns or {})
    components = with_history(Components(history=history.demand, **columns), history)
    usual = {"order_cost": 20, "holding_rate": 0.2, "fill_rate_target": 0.95}
    clocks = {"period": period, "lead_time_unit": period}
    return prepare(components, Settings.checked(usual | clocks | settings))


def plan_of(*arguments, **settings):
    return solve_problem(problem_of(*arguments, **settings))


def said(plan, words):
    """The levels of the messages that hold these words."""
    return [message.level for message in plan.messages if words in message.text]


def mixed_table(seed):
    """Steady, growing, seasonal, lumpy, new and ended items, over 6 to 40 months."""
    rng = np.random.default_rng(seed)
    count, time = rng.integers(1, 9), np.arange(rng.integers(6, 41))
    mean = rng.lognormal(2.5, 1.2, (count, 1)) * np.exp(rng.normal(0, 0.02, (count, 1)) * time)
    mean *= 1 + rng.uniform(0, 0.8, (count, 1)) * np.cos(time * np.pi / 6)
    sells = rng.random(mean.shape) < rng.choice([0.2, 1, 1], (count, 1))
    start, end = np.sort(rng.integers(-40, 80, (2, count, 1)), axis=0)
    history = rng.gamma(5, mean / 5) * sells * ((start <= time) & (time <= end + 10))
    history[0, :2] += 1
    return history
