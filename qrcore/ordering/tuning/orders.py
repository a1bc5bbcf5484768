"""Tunes the myopic policy: its orders are placed at each past review, and meet the real demand."""

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Mask, round_down
from qrcore.forecasting.record import Prediction
from qrcore.inputs.history import Estimate
from qrcore.inputs.problem import Inventory, Problem
from qrcore.ordering import myopic
from qrcore.ordering.tuning import search
from qrcore.plan import Tuning
from qrcore.simulation.backtest import issues_in

_FORECASTS, _MOST_REVIEWS = 26, 120
# A history cannot judge reviews much shorter than its period, or lead times that use it up.
_SHORTEST_REVIEW, _LONGEST_LEAD_TIME = 0.9, 1 / 3
_WARM_UP = 2  # reviews, after the first delivery


def tune_orders(problem: Problem, chosen: Mask, shortage_cost: Floats) -> Tuning | None:
    history, terms = problem.history, problem.inventory.terms
    if history is None or not (periods := search.periods_replayed(history)):
        return None
    span = np.minimum(periods * history.period_days, _MOST_REVIEWS * terms.review_period)
    chosen = chosen & search.tunable(problem)
    chosen &= terms.review_period >= _SHORTEST_REVIEW * history.period_days
    chosen &= terms.lead_time + terms.review_period <= _LONGEST_LEAD_TIME * span
    if chosen.sum() < search.FEWEST_ROWS:
        return None
    rows = search.sample(problem, chosen)
    periods = round(span[rows].max() / history.period_days)
    # A copy, so that a second order list from this problem is the same as the first.
    kept = problem.past_forecasts.get(rows.tobytes(), {}).copy()
    past = _Past(history.take(rows), problem.inventory.take(rows), periods, kept)
    found = search.best_factor(lambda factor: past.costs(shortage_cost[rows], factor))
    return found and Tuning(found[0], chosen, found[1], periods)


class _Past:
    """Arrays are reviews × rows. Each row's reviews end with the history. Time is in periods."""

    def __init__(
        self, history: Estimate, part: Inventory, periods: int, kept: dict[int, Prediction]
    ) -> None:
        self.terms, self.counted = part.terms, part.demand.counted
        L, R = (
            days / history.period_days for days in (part.terms.lead_time, part.terms.review_period)
        )
        reviews = min(int(round_down(periods / R).max()), _MOST_REVIEWS)
        time = periods - np.arange(reviews, 0, -1)[:, np.newaxis] * R + 1e-9
        # An order comes `lag` reviews later, and `offset` into that one.
        self.lag = round_down(L / R).astype(np.intp)
        offset = np.maximum(L - self.lag * R, 0)

        recorded = history.recorded[-periods:]
        issues = issues_in(recorded, L + R, part.terms.least_order, 0, search.RESOLUTION)
        when = issues.row + 1j * issues.time
        order = np.argsort(when)
        totals = np.append(0, np.cumsum(issues.size[order]))
        moments = np.arange(len(L)) + 1j * np.array([time, time + offset, time + R])
        self.early, self.late = np.diff(totals[np.searchsorted(when[order], moments)], axis=0)
        known = ~np.isnan(np.take_along_axis(recorded, np.maximum(time, 0).astype(np.intp), axis=0))
        self.scored = known & (time >= (self.lag + _WARM_UP) * R)

        # The ends of the pieces of the lead time, and of the review period after it.
        ends = np.minimum(offset + np.arange(self.lag.max() + 1)[:, np.newaxis] * R, L)
        ends = np.vstack([0 * L, ends, L + R])[:, np.newaxis]
        self.expected = np.zeros((len(ends) - 1, *time.shape))
        self.lump, self.level_variance = np.zeros((2, *time.shape))
        origins = search.origins_of(history, periods, _FORECASTS)
        made = history.record.at_origins(origins, len(history.forecast.mean), kept)
        for done, (origin, prediction) in enumerate(zip(origins, made, strict=True)):
            progress.report("Tuning on the past", done / len(origins))
            forecast, age = prediction.forecast, time - (origin - origins[0])
            latest = (age >= 0) & (age < origins.step)
            at = np.flatnonzero(latest.any(axis=1))
            means = np.diff(forecast.cumulative(np.maximum(age[at], 0) + ends), axis=0)
            self.expected[:, at] += np.where(latest[at] & (means > 1e-8), means, 0)
            self.lump += latest * forecast.lump
            self.level_variance += latest * forecast.level_variance

    def costs(self, shortage_cost: Floats, factor: float) -> Floats:
        """Each row's cost as typed. Stock is charged as it stands just before each delivery."""
        terms, (reviews, count), longest = self.terms, self.early.shape, self.lag.max()
        fractile = myopic.critical_fractile(terms, shortage_cost * factor)
        due, rows = np.zeros((reviews + longest, count)), np.arange(count)
        on_hand, cost = np.zeros((2, count))
        for now in range(reviews):
            supply = np.cumsum(np.vstack([on_hand, due[now : now + longest]]), axis=0)
            spread = myopic.Spread(self.lump[now], self.level_variance[now], self.counted)
            before, during = self.expected[:-1, now], self.expected[-1, now]
            level = myopic.needed_supply(supply, before, during, spread, fractile)[0]
            room = round_down(np.maximum(terms.most_stock - supply[-1], 0), terms.order_step)
            due[now + self.lag, rows] = np.minimum(myopic.in_lots(level - supply[-1], terms), room)

            left = np.maximum(on_hand - self.early[now], 0)
            after = np.maximum(left + due[now] - self.late[now], 0)
            lost = self.early[now] + self.late[now] - (on_hand + due[now] - after)
            cost += self.scored[now] * (myopic.overage_cost(terms) * left + shortage_cost * lost)
            on_hand = after
        return cost
