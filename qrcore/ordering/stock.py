"""Today's stock and open orders as figures to work with, and what is assumed where they are odd."""

from dataclasses import dataclass

import numpy as np

from qrcore.arrays import Floats, Mask
from qrcore.errors import Message, remark
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.problem import Problem
from qrcore.ordering.projection import Receipts, Requirements
from qrcore.plan import Dates


@dataclass(frozen=True, eq=False)
class Balance:
    known: Mask  # On hand is filled in
    net: Floats  # on hand less what is owed; 0 where it is not known
    on_order: Floats
    backorders: Floats
    receipts: Receipts
    due: Dates  # of each receipt; NaT where none is given
    messages: list[Message]


def balance(problem: Problem, lead_time: Floats) -> Balance:
    """An overdue order is taken to come today, and an undated one halfway through the lead time."""
    stock, orders, lost_sales = problem.stock, problem.open_orders, problem.settings.lost_sales
    known, backorders = ~np.isnan(stock.on_hand), np.nan_to_num(stock.backorders)
    on_hand = np.nan_to_num(stock.on_hand)
    if orders is None:
        row = np.flatnonzero(stock.on_order > 0)
        quantity, due = stock.on_order[row], np.full(len(row), "NaT", "datetime64[D]")
    else:
        row, quantity, due = (each[orders.quantity > 0] for each in vars(orders).values())
    days = (due - np.datetime64(problem.today, "D")) / np.timedelta64(1, "D")
    days = np.where(np.isnan(days), lead_time[row] / 2, np.maximum(days, 0))
    in_order = np.lexsort((days, row))
    on_order = np.bincount(row, quantity, len(known)).astype(float)

    below_zero = "0, since sales are lost" if lost_sales else "owed, and is ordered as well"
    messages = [
        *remark(
            "warning",
            ~known & problem.inventory.active,
            "on_hand",
            "On hand is blank for {rows}, so no order is worked out there. "
            "Enter the stock, or 0 if there is none.",
        ),
        *remark(
            "warning",
            on_hand < 0,
            "on_hand",
            f"On hand is below 0 for {{rows}}. The missing amount is counted as {below_zero}. "
            "If a receipt has not been booked, count the shelf and correct it.",
        ),
        *remark(
            "warning",
            np.abs(stock.on_order - on_order) > 1e-6 * on_order,
            "on_order",
            "On order differs from the open orders for {rows}. The open orders are used; "
            "add any that are missing from them.",
        ),
    ]
    return Balance(
        known,
        (np.maximum(on_hand, 0) if lost_sales else on_hand) - backorders * known,
        on_order,
        backorders,
        Receipts(row[in_order], quantity[in_order], days[in_order]),
        due[in_order],
        messages,
    )


def requirements_of(problem: Problem) -> Requirements:
    """The forecast where there is one, and a steady rate elsewhere."""
    history = problem.history
    yearly = np.nan_to_num(problem.inventory.demand.annual)
    if history is None:
        return Requirements(yearly[None], DAYS_IN["years"])
    mean = history.forecast.mean
    steady = yearly * history.period_days / DAYS_IN["years"]
    return Requirements(np.where(np.isnan(mean), steady, mean), history.period_days)
