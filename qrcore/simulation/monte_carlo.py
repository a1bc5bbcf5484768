"""Draws demand as the model describes it, to check its arithmetic where there is no history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qrcore import progress
from qrcore.arrays import Floats, Rows, blocks, round_up
from qrcore.distributions.mixed import Mixed
from qrcore.inputs.problem import Inventory
from qrcore.simulation.issues import draw_totals, grain, split
from qrcore.simulation.playback import Playback

Policy = tuple[Floats, Floats]  # Q and r

# Order cycles drawn for the whole table, and the fewest and most for one row.
_CYCLES = 10_000_000, 1_000, 100_000
# The same for stretches played in time, each as long as a lead time, a review and an order cycle.
_STRETCHES = 10_000, 24, 1_500
_FEWEST_RUNS, _MOST_RUNS = 8, 100
_AT_ONCE = 1_000_000  # draws or issues
_HALVINGS = 8


@dataclass(frozen=True, eq=False)
class Simulated(Rows):
    short: Floats  # share of demand
    short_error: Floats  # its standard error
    on_hand: Floats
    orders: Floats  # a year


def simulate(
    inventory: Inventory, policies: Sequence[Policy], lost_sales: bool, seed: int
) -> list[Simulated]:
    """Every row must be active. All policies meet the same demand."""
    generator, count = np.random.default_rng(seed), len(inventory)
    results = [Simulated(*np.empty((4, count))) for _ in policies]
    in_time = inventory.demand.in_lumps | lost_sales
    for chosen, method, (total, fewest, most), at_once in (
        (~in_time, _by_cycles, _CYCLES, _AT_ONCE),
        (in_time, _in_time, _STRETCHES, _AT_ONCE >> _HALVINGS - 2),
    ):
        rows, each = np.flatnonzero(chosen), int(np.clip(total // count, fewest, most))
        for block in blocks(len(rows), max(at_once // each, 1)):
            progress.report("Simulating demand", block.start / len(rows))
            at = rows[block]
            own = [(Q[at], r[at]) for Q, r in policies]
            found = method(inventory.take(at), own, lost_sales, each, generator)
            for result, part in zip(results, found, strict=True):
                result.put(at, part)
    return results


def _by_cycles(
    inventory: Inventory,
    policies: list[Policy],
    lost_sales: bool,
    cycles: int,
    generator: np.random.Generator,
) -> list[Simulated]:
    """The classical model: each order is placed exactly at r, and meets one lead time's demand."""
    demand, results = inventory.demand, []
    lead_time = Mixed.fitted(demand.kind, demand.mean, demand.sd)
    drawn = lead_time.draw(generator, cycles)
    phase = 1 - generator.random(drawn.shape)
    for Q, r in policies:
        short = np.clip(drawn - r, 0, Q) / Q
        position = r + round_up(Q * phase, lead_time.discrete.astype(float))
        # Seeing no shortage does not prove that there is none: allow for one unseen.
        unseen = np.minimum(demand.sd / Q, 1) ** 2 / cycles
        error = np.sqrt((short.var(axis=0) + unseen) / cycles)
        on_hand = np.maximum(position - drawn, 0).mean(axis=0)
        results.append(Simulated(short.mean(axis=0), error, on_hand, demand.annual / Q))
    return results


def _in_time(
    inventory: Inventory,
    policies: list[Policy],
    lost_sales: bool,
    stretches: int,
    generator: np.random.Generator,
) -> list[Simulated]:
    """Independent runs of a stream of lumps, with reviews and deliveries in time.

    Time is measured by the mean demand in it, so that a row needs no lead time of its own. What the
    lumps leave of the lead-time variance is that of the lead time, which each run draws afresh.
    """
    runs = int(np.clip(stretches // 3, _FEWEST_RUNS, _MOST_RUNS))
    scored, warm_up = stretches // runs, 1 + lost_sales
    copies = np.tile(np.arange(len(inventory)), runs)
    demand, lot = inventory.demand.take(copies), policies[0][0][copies]
    mean, unit = demand.mean, demand.counted.astype(float)
    lump = np.where(demand.in_lumps, demand.lump, demand.sd**2 / np.where(mean > 0, mean, np.inf))
    spread = np.maximum(demand.sd**2 - lump * mean, 0) / np.where(mean > 0, mean, np.inf)
    lead_time = draw_totals(mean, spread, np.zeros(len(mean), dtype=bool), 1, generator)[0]
    stretch = np.maximum(lead_time, mean) + demand.review_mean + lot + lump

    totals = draw_totals(stretch, lump, demand.counted, warm_up + scored, generator)
    smallest = grain(demand.moments_through_review()[1], lump, lot)
    issues = split(
        totals, stretch, lump, smallest, generator, halvings=_HALVINGS, most=4 * _AT_ONCE
    )
    playback = Playback(
        issues._replace(time=issues.time - warm_up),
        lead_time / stretch,
        demand.review_mean / stretch,
        -float(warm_up),
        float(scored),
    )
    phase = 1 - generator.random(len(copies))

    def by_run(values: Floats) -> Floats:
        return values.reshape(runs, -1)

    # Each run counts for the same time, whatever its lead time.
    wanted, results = by_run(playback.demand / stretch), []
    total = np.maximum(wanted.sum(axis=0), 1e-100)
    for Q, r in ((Q[copies], r[copies]) for Q, r in policies):
        opening = np.maximum(r + round_up(Q * phase, unit), 0)
        played = playback.play(Q[None], r[None], opening, lost_sales)
        short = by_run(played.short / stretch)
        share = short.sum(axis=0) / total
        # The variance of a ratio of sums, with an allowance for one shortage unseen.
        unseen = by_run((demand.sd + lump) / stretch).mean(axis=0) ** 2
        variance = runs * (short - share * wanted).var(axis=0, ddof=1) + unseen
        results.append(
            Simulated(
                share,
                np.minimum(np.sqrt(variance) / total, 0.5),
                by_run(played.on_hand).mean(axis=0),
                by_run(played.orders * demand.annual / (scored * stretch)).mean(axis=0),
            )
        )
    return results
