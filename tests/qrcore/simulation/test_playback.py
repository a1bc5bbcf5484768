import heapq
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from qrcore.simulation.issues import Issues, grain, split
from qrcore.simulation.playback import Playback
from tests.qrcore.samples import lumpy_history, seeds

ARRIVAL, REPLAN, ISSUE, REVIEW = range(4)


def plain_simulation(issues, L, R, start, end, policies, on_hand, lost_sales):
    """One item on an event queue. `policies` is a list of (from when, Q, r)."""
    queue = [(time, ISSUE, size) for time, size in issues]
    queue += [(time, REPLAN, (Q, r)) for time, Q, r in policies]
    if R:
        turns = itertools.takewhile(lambda k: k * R < end, itertools.count(math.ceil(start / R)))
        queue += [(k * R, REVIEW, 0) for k in turns]
    heapq.heapify(queue)
    owed = on_order = short = area = orders = 0
    clock = start
    while queue and queue[0][0] < end:
        time, kind, value = heapq.heappop(queue)
        area, clock = area + on_hand * (max(time, 0) - max(clock, 0)), time
        if kind == ARRIVAL:
            repaid = min(owed, value)
            on_hand, owed, on_order = on_hand + value - repaid, owed - repaid, on_order - value
        elif kind == REPLAN:
            Q, r = value
        elif kind == ISSUE:
            missing = max(value - on_hand, 0)
            on_hand -= value - missing
            owed += 0 if lost_sales else missing
            short += missing if time >= 0 else 0
        if kind == REVIEW or (not R and kind != ARRIVAL):
            order = 0
            while Q and on_hand + on_order - owed + order <= r:
                order += Q
            if order:
                heapq.heappush(queue, (time + L, ARRIVAL, order))
                on_order, orders = on_order + order, orders + (time >= 0)
    return short, (area + on_hand * (end - max(clock, 0))) / end, orders


def test_a_case_worked_out_in_full():
    # 7 on hand; Q 5, r 2; L 1.5; reviews at 0, 2, 4. Stock: 7, from 0.5 it is 3, from 1 it is 0
    # with 3 owed. At 2 the position is -3, so 10 are ordered; from 3.5 there are 7, from 4.5, 6.
    issues = Issues(np.zeros(3, dtype=int), np.array([0.5, 1, 4.5]), np.array([4.0, 6, 1]))
    playback = Playback(issues, np.array([1.5]), np.array([2.0]), 0.0, 5.0)
    policy = np.array([[5.0]]), np.array([[2.0]]), np.array([7.0])
    assert np.ravel(playback.play(*policy, False)) == approx([3, (3.5 + 1.5 + 7 + 3) / 5, 1])
    # With lost sales the position is 0, and 5 are ordered.
    assert np.ravel(playback.play(*policy, True)) == approx([3, (3.5 + 1.5 + 5 + 2) / 5, 1])


@settings(max_examples=40)
@given(seeds)
def test_playback_agrees_with_an_event_queue(seed):
    rng = np.random.default_rng(seed)
    count, start, end, replans = 6, -8.0, 40.0, [12.0, 25.0]
    L, R = rng.choice([0, 0.3, 2, 7.5, 60], count), rng.choice([0, 0, 1, 4, 6.5], count)
    Q, r = rng.integers(0, 30, (3, count)) / 2, rng.integers(-2, 25, (3, count)) * 1.0
    opening, lost_sales = rng.integers(0, 30, count) * 1.0, bool(rng.integers(2))
    row = rng.choice(count, 150, p=[0, 0.02, 0.08, 0.2, 0.3, 0.4])
    issues = Issues(row, rng.uniform(start, end, 150), rng.geometric(0.3, 150) * 1.0)
    played = Playback(issues, L, R, start, end, replans).play(Q, r, opening, lost_sales)
    for k in range(count):
        own = zip(issues.time[row == k], issues.size[row == k], strict=True)
        policies = zip([start, *replans], Q[:, k], r[:, k], strict=True)
        expected = plain_simulation(own, L[k], R[k], start, end, policies, opening[k], lost_sales)
        assert [each[k] for each in played] == approx(expected)


@settings(max_examples=20)
@given(seeds)
def test_a_split_keeps_each_periods_total_and_whole_units(seed):
    rng = np.random.default_rng(seed)
    totals = lumpy_history(rng, 6, 10).T * [1, 1, 1, 1, 0.37, 0.37]
    lump = np.array([0, 0.5, 1, 20, 0, 5])
    issues = split(totals, totals.mean(axis=0), lump, np.full(6, 0.2), rng, halvings=6, most=10**5)
    summed = np.zeros_like(totals)
    np.add.at(summed, (issues.time.astype(int), issues.row), issues.size)
    assert summed == approx(totals)
    assert (issues.size > 0).all() and not (issues.size[issues.row < 4] % 1).any()


@pytest.mark.parametrize("lump", [1, 6])
def test_a_split_gives_part_of_a_period_its_share_of_the_variance(lump):
    rng, one = np.random.default_rng(1), np.ones(1)
    totals = rng.poisson(rng.gamma(30 / (lump - 0.999), lump - 0.999, (4000, 1))) * 1.0
    issues = split(totals, 30 * one, lump * one, one, rng, halvings=8, most=10**6)
    fifths = np.bincount((5 * issues.time).astype(int), issues.size)
    assert fifths.var() == approx(6 * lump, rel=0.06)


@pytest.mark.parametrize(("review", "r", "stock"), [(1, 22, 123), (7, 57, 128), (30, 238, 198)])
def test_monthly_totals_give_what_a_day_by_day_simulation_does(review, r, stock):
    """299 ± 22.3 a month, 3 days' lead time and Q = 268: these r fill 95% with geometric lumps."""
    rng, one, month = np.random.default_rng(0), np.ones(40), 365 / 12
    totals, lump = np.rint(rng.normal(299, 22.3, (32, 40))), 22.3**2 / 299 * one
    issues = split(
        totals, 299 * one, lump, grain(7 * one, lump, 268 * one), rng, halvings=7, most=10**6
    )
    issues = issues._replace(time=(issues.time - 2) * month)
    playback = Playback(issues, 3 * one, review * one, -2 * month, 30 * month)
    played = playback.play(268 * one[None], r * one[None], r + rng.uniform(0, 268, 40), False)
    assert 1 - played.short.sum() / playback.demand.sum() == approx(0.95, abs=0.006)
    assert played.on_hand.mean() == approx(stock, rel=0.03)
