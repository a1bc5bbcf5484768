"""Today's order list: the plan's (r, nQ) policy applied to the stock as it stands."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from qrcore.arrays import Floats, Mask, Texts, round_down, round_nearest, round_up
from qrcore.errors import Message, add_note, counted, remark
from qrcore.inputs.fields import DAYS_IN
from qrcore.inputs.problem import Problem
from qrcore.ordering import myopic
from qrcore.ordering.next_review import next_review
from qrcore.ordering.projection import project, usual_loss
from qrcore.ordering.stock import balance, requirements_of
from qrcore.ordering.suppliers import Suppliers, lots_to_add
from qrcore.plan import Chase, Dates, OrderList, Plan
from qrcore.simulation.playback import order_size

_YEAR = DAYS_IN["years"]
_LATEST = 100 * _YEAR  # a later day is shown as never


def with_orders(problem: Problem, plan: Plan) -> Plan:
    """The plan with its order list, if any row has On hand."""
    stock = problem.stock
    if _is_blank(stock.on_hand):
        if problem.open_orders is None:
            return plan
        text = "There are open orders, but no On hand, so no order list is made. Enter the stock."
        return replace(plan, messages=[*plan.messages, Message("warning", text, "on_hand")])
    run = _Run(problem, plan)
    return replace(plan, _orders=run.order_list(), messages=[*run.messages(), *plan.messages])


def _is_blank(column: Floats) -> bool:
    """A column that was not given is one NaN seen many times, which need not be read through."""
    return bool(np.isnan(column[:1] if column.strides == (0,) else column).all())


class _Run:
    """The working for one day's orders."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, inventory = problem, problem.inventory
        self.terms = terms = inventory.terms
        self.lead_time, self.price = np.nan_to_num(terms.lead_time), np.nan_to_num(terms.unit_price)
        self.stock, self.demand = balance(problem, self.lead_time), requirements_of(problem)
        self.suppliers = Suppliers.of(problem.stock)
        self.answered = self.stock.known & ~inventory.unplannable
        self.orderable = self.answered & inventory.active & ~problem.stock.discontinued
        self.r, self.maximum = np.nan_to_num(plan.reorder_point), np.nan_to_num(plan.maximum)
        self.Q = np.where(self.orderable, plan.order_quantity, 0)
        self.ahead = project(
            self.stock.net,
            self.stock.receipts,
            self.demand,
            self.lead_time,
            np.nan_to_num(terms.review_period),
            self.r,
            usual_loss(inventory.demand, self.r, plan.fill_rate),
            problem.settings.lost_sales,
        )
        self.lost = round_nearest(self.ahead.lost, terms.whole.astype(float))
        self.uncounted = np.minimum(
            round_up(self.ahead.uncounted, terms.whole.astype(float)), self.stock.on_order
        )
        self.position = self.stock.net + self.stock.on_order - self.uncounted
        self.excess = np.maximum(self.stock.net - self.maximum, 0)
        # A policy that was given is followed to the letter.
        chosen = myopic.applies(problem) & (self.Q > 0) & (plan.status != "given")
        self.by_review = next_review(problem, plan, chosen, self.stock, self.demand, self.position)
        self.lost[chosen] = 0
        self.position += self.lost
        self.wanted = order_size(self.position, self.Q, self.r)
        self.wanted[chosen] = self.by_review.quantity
        # The policy keeps within the caps by itself, but for what arrives late or is topped up.
        ceiling = np.fmax(terms.most_stock, self.maximum)
        self.room = np.maximum(ceiling - self.position - self.ahead.surplus, 0)
        allowed = round_down(np.minimum(self.wanted, self.room), np.nan_to_num(terms.order_step))
        allowed = np.where(allowed >= terms.least_order, allowed, 0)
        self.needed = np.where(self.ahead.surplus > 0, allowed, self.wanted)

    @cached_property
    def top_up(self) -> Floats:
        """Whole order quantities of the supplier's rows that would reach r soonest."""
        shortfall = self.suppliers.shortfall(self.needed, self.price)
        daily = self.demand.by(np.full(len(self.Q), _YEAR)) / _YEAR
        able = (self.Q * self.price * daily > 0) & (shortfall[self.suppliers.of_row] > 0)
        added, rows = np.zeros(len(able)), np.flatnonzero(able)
        if able.any():
            Q, above = self.Q[rows], (self.position + self.needed - self.r)[rows]
            added[rows] = Q * lots_to_add(
                self.suppliers.of_row[rows],
                shortfall,
                lot_value=Q * self.price[rows],
                first_due=self.demand.take(rows).days_to_use(above),
                cycle=Q / daily[rows],
                most=round_down(np.maximum(self.room - self.needed, 0)[rows] / Q),
            )
        return added

    @cached_property
    def chase(self) -> list[Chase]:
        receipts, due, ahead = self.stock.receipts, self.stock.due, self.ahead
        rows, today = receipts.row, np.datetime64(self.problem.today, "D")
        overdue = due < today
        too_late = ahead.after_stockout & self.stock.known[rows] & ~np.isnat(due)
        late_total = np.bincount(rows, receipts.quantity * ahead.late, len(self.Q))
        without = order_size(self.position + self.uncounted - late_total, self.Q, self.r)
        holds_back = ahead.late & (without > self.wanted)[rows]
        causes = (
            (overdue, "Overdue. It is counted as arriving today."),
            (too_late, "Due after the stock runs out."),
            (
                ahead.late & too_late & (self.needed > 0)[rows] & (self.uncounted > 0)[rows],
                "Today's order would come sooner: if this one can be brought forward, order less.",
            ),
            (
                holds_back & ~too_late,
                "Due later than an order placed today. It is counted, as the stock should last, "
                "but without it more would be ordered now.",
            ),
        )
        reasons, listed = _worded(causes), np.flatnonzero(overdue | too_late | holds_back)
        return [
            Chase(
                int(rows[at]),
                float(receipts.quantity[at]),
                due[at].item(),
                bool(overdue[at]),
                reasons[at],
            )
            for at in listed[np.argsort(due[listed], kind="stable")]
        ]

    def order_list(self) -> OrderList:
        stock, demand = self.stock, self.demand
        quantity = self.needed + self.top_up
        # Most urgent is the line whose stock runs out longest before its order arrives.
        lines = np.flatnonzero(quantity > 0)
        slack = self.ahead.runs_out - self.lead_time
        value = quantity * self.price
        lines = lines[np.lexsort((-value[lines], slack[lines], self.needed[lines] == 0))]
        excess = self.excess * self.answered
        overstocked = np.flatnonzero(excess > 0)
        cover = np.where(stock.net > 0, demand.days_to_use(stock.net), 0)
        selling = demand.mean.any(axis=0)

        def where(shown: Mask, values: Floats) -> Floats:
            return np.where(shown & np.isfinite(values), values, np.nan)

        return OrderList(
            today=self.problem.today,
            orders=self.suppliers.orders(lines, value),
            chase=self.chase,
            overstocked=overstocked[np.argsort(-(excess * self.price)[overstocked], kind="stable")],
            quantity=where(self.answered, quantity),
            top_up=where(self.answered, self.top_up),
            unit_price=self.terms.unit_price,
            supplier=self.problem.stock.supplier,
            on_hand=self.problem.stock.on_hand,
            on_order=stock.on_order,
            backorders=stock.backorders,
            position=where(stock.known, self.position),
            days_of_cover=where(stock.known & selling, cover),
            runs_out=self._dates(
                where(stock.known & selling, np.floor(self.ahead.runs_out + 1e-9))
            ),
            arrives=self._dates(where(stock.known, round_up(self.terms.lead_time))),
            reason=self._reasons(),
            excess=where(self.answered, excess),
            days_to_sell=where(self.answered, np.where(excess > 0, demand.days_to_use(excess), 0)),
            dead=(excess > 0) & ~selling,
            tuning=self.by_review.tuning,
        )

    def messages(self) -> list[Message]:
        stock, suppliers = self.stock, self.suppliers
        quantity = self.needed + self.top_up
        typed = self.problem.stock.minimum_order_value
        messages = [
            *stock.messages,
            *self.by_review.messages,
            *remark(
                "warning",
                stock.known & ~self.orderable & (stock.net + stock.on_order < 0),
                "backorders",
                "More is owed than is in stock or on order for {rows} that the plan does not "
                "order. Order what is owed yourself, or cancel it.",
            ),
            *suppliers.warnings(
                typed < suppliers.minimum[suppliers.of_row],
                "The rows of {supplier} differ in Minimum order value. The highest, {minimum}, "
                "is used. Enter the same on each.",
            ),
            *suppliers.warnings(
                (quantity > 0) & (suppliers.shortfall(quantity, self.price) > 0)[suppliers.of_row],
                "The order from {supplier} is below the Minimum order value of {minimum}, and its "
                "items have no room for enough more. Raise their caps, or ask for a smaller order.",
            ),
            *suppliers.warnings(
                self.top_up > np.maximum(self.Q, self.demand.by(np.full(len(self.Q), _YEAR))),
                "To reach the Minimum order value of {minimum}, the order from {supplier} is "
                "topped up with over a year's demand. Check it, or ask for a smaller order.",
            ),
        ]
        if self.chase:
            text = (
                f"Chase {counted(len(self.chase), 'open order')}: overdue, or due too late. "
                "The order list gives the reason for each."
            )
            messages.append(Message("warning", text))
        return messages

    def _reasons(self) -> Texts:
        stock, given, by_review = self.stock, self.problem.stock, self.by_review
        lost = self.orderable & (self.lost > 0)
        beyond = by_review.rows & (self.needed > np.maximum(self.maximum - self.position, 0) + 1e-6)
        late = self.orderable & (self.uncounted > 0)
        reasons = _worded(
            (
                (~stock.known, "On hand is blank, so no order is worked out."),
                (stock.known & ~self.answered, "Not planned, so no order is worked out."),
                (self.answered & given.discontinued, "Discontinued, so it is not ordered."),
                (self.answered & ~self.orderable & ~given.discontinued, "No demand is expected."),
                (self.orderable & (self.Q == 0), "Not worth stocking at its Shortage cost."),
                ((self.needed > 0) & ~by_review.rows, "At or below its reorder point."),
                (beyond, "Ordering beyond its Maximum at such times cost less on your past."),
                (
                    self.needed < self.wanted,
                    "Cut to keep within its cap once the open orders come.",
                ),
                (self.top_up > 0, "Top-up: brought forward to reach the Minimum order value."),
                (given.on_hand < 0, "On hand is below 0."),
            )
        )
        for rows, amounts, text in (
            (lost, self.lost, "Its position counts {} of demand lost before an order can arrive."),
            (late, self.uncounted, "Its position leaves out {} on order that comes too late."),
        ):
            reasons[rows] = [
                f"{reason or ''} {text.format(_units(amount))}".lstrip()
                for reason, amount in zip(reasons[rows], amounts[rows].tolist(), strict=True)
            ]
        told = (self.needed > 0) | (self.position <= self.r)
        for row, left, sales in zip(
            np.flatnonzero(by_review.rows), by_review.left, by_review.demand, strict=True
        ):
            if told[row]:
                text = (
                    f"About {_units(left)} will be left when an order arrives, for a demand of "
                    f"about {_units(sales)} until the next."
                )
                reasons[row] = f"{text} {reasons[row] or ''}".rstrip()
        return reasons

    def _dates(self, days: Floats) -> Dates:
        dated = days <= _LATEST
        dates = np.datetime64(self.problem.today, "D") + np.where(dated, days, 0).astype(
            "timedelta64[D]"
        )
        return np.where(dated, dates, np.datetime64("NaT", "D"))


def _worded(causes: tuple[tuple[Mask, str], ...]) -> Texts:
    texts = np.empty(len(causes[0][0]), dtype=object)
    for rows, text in causes:
        add_note(texts, rows, text)
    return texts


def _units(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 10 else f"{round(amount, 1):g}"
