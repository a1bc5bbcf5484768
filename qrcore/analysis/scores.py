"""What a policy promised and delivered, row by row and in total."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qrcore import arrays
from qrcore.arrays import Floats, Indices, Mask, dot
from qrcore.simulation.playback import Played

SPEEDS = ("slow", "medium", "fast")
_Z_95 = 1.959964


class Policies(NamedTuple):
    """One kind of policy as it was replanned. Each array is plans × components."""

    Q: Floats  # 0 where nothing is ordered
    r: Floats
    promised: Floats  # the fill rate
    expected: Floats  # the demand that it was promised for


@dataclass(frozen=True)
class Tally:
    """The totals of some components. A rate is NaN where they had no demand."""

    components: int
    promised: float
    delivered: float
    promised_by_value: float
    delivered_by_value: float
    stock_value: float


@dataclass(frozen=True, eq=False)
class Score:
    """One policy's results. Arrays have an entry for each row, NaN where it is not scored."""

    order_quantity: Floats  # of the first plan
    reorder_point: Floats
    promised_fill_rate: Floats
    delivered_fill_rate: Floats
    units_short: Floats
    stock_value: Floats
    orders: Floats
    delivered_margin: Floats | None  # half the 95% interval of a simulation
    overall_promised: float
    overall_delivered: float
    overall_delivered_margin: float | None
    total_stock_value: float
    total_orders: float
    promised_by_value: float
    delivered_by_value: float
    by_speed: dict[str, Tally]


def _speeds(demand: Floats) -> Indices:
    """Thirds of the rows by demand, as positions in SPEEDS. Equal rows stay together."""
    ranked = np.sort(demand)
    middle = (np.searchsorted(ranked, demand) + np.searchsorted(ranked, demand, "right")) / 2
    return (len(SPEEDS) * middle / len(demand)).astype(np.intp)


def score(
    rows: Mask,
    shown: Mask,
    policies: Policies,
    played: Played,
    demand: Floats,
    price: Floats,
    error: Floats | None = None,
) -> Score:
    """The score of the rows `shown`, which are among the `rows` played.

    The other arrays cover the rows played. `error` is that of a simulated fill rate.
    """
    counts, speed = shown[rows], _speeds(demand)
    expected = policies.expected.sum(axis=0)
    expected_short = ((1 - policies.promised) * policies.expected).sum(axis=0)

    def tally(part: Mask) -> Tally:
        def met(short: Floats, wanted: Floats, weight: Floats) -> float:
            total = dot(wanted, weight)
            return 1 - dot(short, weight) / total if total > 0 else np.nan

        units, value = part.astype(float), part * price
        return Tally(
            int(part.sum()),
            met(expected_short, expected, units),
            met(played.short, demand, units),
            met(expected_short, expected, value),
            met(played.short, demand, value),
            dot(played.on_hand, value),
        )

    def placed(values: Floats) -> Floats:
        return arrays.placed(values[counts], shown, len(shown))

    overall = tally(counts)
    return Score(
        order_quantity=placed(policies.Q[0]),
        reorder_point=placed(policies.r[0]),
        promised_fill_rate=placed(1 - expected_short / np.where(expected > 0, expected, np.nan)),
        delivered_fill_rate=placed(1 - played.short / np.where(demand > 0, demand, np.nan)),
        units_short=placed(played.short),
        stock_value=placed(played.on_hand * price),
        orders=placed(played.orders),
        delivered_margin=None if error is None else placed(_Z_95 * error),
        overall_promised=overall.promised,
        overall_delivered=overall.delivered,
        overall_delivered_margin=None
        if error is None
        else float(_Z_95 * np.linalg.norm((error * demand)[counts]) / demand[counts].sum()),
        total_stock_value=overall.stock_value,
        total_orders=float(played.orders[counts].sum()),
        promised_by_value=overall.promised_by_value,
        delivered_by_value=overall.delivered_by_value,
        by_speed={name: tally(counts & (speed == at)) for at, name in enumerate(SPEEDS)},
    )
