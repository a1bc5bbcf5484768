"""The Orders sheet: what to order today, which open orders to chase, and what is overstocked."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from qrcore.errors import counted
from qrcore.plan import OrderList, Plan
from workbook.results.layout import TEXT, Block, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    GAP,
    WHOLE,
    Column,
    dates,
    filled,
    lead,
    money,
    numbers,
    row_names,
    section,
    table,
    table_area,
    table_with_notes,
    texts,
    top,
)

if TYPE_CHECKING:
    from qrcore.inputs.problem import Problem

NO_ORDER_LIST = "There is no order list, as no component has a figure for On hand."

LINES, SUPPLIERS = "Order now, most urgent first", "By supplier"
CHASE, EXCESS = "Open orders to chase", "Excess and dead stock, largest value first"

_MOST_SUPPLIERS_ON_TOP = 12  # more would push the lines off the first screen
_FIRST_SCREEN = 30  # rows
_FIGURE_WIDTH, _WIDEST_NAME, _WORDS_WIDTH = 11.5, 36, 56
_DAY = np.timedelta64(1, "D")


def orders_in_words(orders: OrderList) -> list[str]:
    """Two paragraphs: what to order, and what else needs a look. The second may be empty."""
    lines, day = orders.lines, f"{orders.today:%Y-%m-%d}"
    first = f"Nothing needs to be ordered on {day}."
    if len(lines):
        suppliers = sum(order.supplier is not None for order in orders.orders)
        source = f" from {counted(suppliers, 'supplier')}" if suppliers else ""
        first = f"Order {counted(len(lines), 'line')}{source} on {day}, "
        first += f"for {money(orders.total_value)}."
    others = []
    if late := int((orders.runs_out[lines] < orders.arrives[lines]).sum()):
        others.append(f"Of those, {late:,} will run out before the order arrives.")
    if orders.chase:
        others.append(f"Chase {counted(len(orders.chase), 'open order')}.")
    if len(rows := orders.overstocked):
        value = np.nan_to_num(orders.excess_value[rows])
        dead = value[orders.dead[rows]].sum()
        others.append(
            f"There is {money(value.sum())} of excess stock in {counted(len(rows))}"
            + (f", of which {money(dead)} is dead: it has no demand." if dead else ".")
        )
    if unknown := np.isnan(orders.quantity).sum():
        others.append(f"No order was worked out for {counted(int(unknown))}: see Checks.")
    return [first, " ".join(others)]


def line_columns(plan: Plan, orders: OrderList) -> list[Column]:
    """A row for each line to order. What an ERP imports comes first, and then the reasons."""
    rows = orders.lines
    price = orders.unit_price[rows]
    in_cents = np.allclose(price, price.round(2), rtol=0, atol=1e-9)
    return [
        texts("Supplier", orders.supplier[rows]),
        *row_names(plan, rows),
        numbers("Order now", orders.quantity[rows]),
        numbers("Unit price", price, DECIMAL if in_cents else "#,##0.0000_)"),
        numbers("Order value", orders.value[rows], DECIMAL),
        dates("Arrives", orders.arrives[rows]),
        dates("Runs out", orders.runs_out[rows]),
        numbers("Days of cover", orders.days_of_cover[rows].round(1), WHOLE),
        numbers("On hand", orders.on_hand[rows]),
        numbers("On order", orders.on_order[rows]),
        numbers("Backorders", orders.backorders[rows]),
        numbers("Stock position", orders.position[rows]),
        numbers("Reorder point", plan.reorder_point[rows]),
        numbers("Top-up", np.where(orders.top_up[rows] > 0, orders.top_up[rows], np.nan)),
        texts("Why", _reasons(orders)),
    ]


def _reasons(orders: OrderList) -> list[str]:
    """A line that will come too late says so first, since it is worth a call to the supplier."""
    rows = orders.lines
    days = np.nan_to_num((orders.arrives[rows] - orders.runs_out[rows]) / _DAY).astype(int)
    return [
        f"Runs out {counted(early, 'day')} before it arrives. {reason}" if early > 0 else reason
        for early, reason in zip(days.tolist(), orders.reason[rows].tolist(), strict=True)
    ]


def supplier_columns(orders: OrderList) -> list[Column]:
    """A row for each supplier, and one for the total. No rows where no supplier is named."""
    each = orders.orders if any(order.supplier for order in orders.orders) else []
    names = [order.supplier or "(no supplier)" for order in each]
    lines, values = [len(order.rows) for order in each], [order.value for order in each]
    least = [order.minimum_value or None for order in each]
    if len(each) > 1:
        names, lines, values = [*names, "Total"], [*lines, sum(lines)], [*values, sum(values)]
        least.append(None)
    return [
        texts("Supplier", names),
        numbers("Lines", lines, WHOLE),
        numbers("Order value", values, DECIMAL),
        numbers("Minimum order value", least, DECIMAL),
    ]


def chase_columns(plan: Plan, orders: OrderList) -> list[Column]:
    rows = np.array([each.row for each in orders.chase], dtype=np.intp)
    return [
        texts("Supplier", orders.supplier[rows]),
        *row_names(plan, rows),
        numbers("Quantity", [each.quantity for each in orders.chase]),
        dates("Due date", [each.due for each in orders.chase]),
        dates("Runs out", orders.runs_out[rows]),
        texts("Why", [each.reason for each in orders.chase]),
    ]


def excess_columns(plan: Plan, orders: OrderList) -> list[Column]:
    rows = orders.overstocked
    return [
        texts("Supplier", orders.supplier[rows]),
        *row_names(plan, rows),
        numbers("Excess", orders.excess[rows]),
        numbers("Excess value", orders.excess_value[rows], DECIMAL),
        numbers("On hand", orders.on_hand[rows]),
        numbers("Maximum", plan.maximum[rows]),
        numbers("Days to sell", orders.days_to_sell[rows], WHOLE),
        texts("Why", np.where(orders.dead[rows], "Dead: no demand is expected.", "")),
    ]


def tuning_in_words(orders: OrderList) -> str:
    if (tuning := orders.tuning) is None:
        return ""
    return (
        f"Today's orders are tuned on your past: they take the shortage cost times "
        f"{tuning.factor:.2f}, which saved {tuning.saving:.1%} over the last "
        f"{counted(tuning.periods, 'period')}. The plan's figures leave that out."
    )


def date_in_words(problem: "Problem") -> str:
    """An analyst who orders weekly from a monthly history has to give the date."""
    history = problem.history
    if problem.settings.today:
        return "The date is that of the setting Today."
    if history is None or history.today is None:
        return ""
    return "The date is the day after the history ends. If the stock is of another day, set Today."


def orders_sheet(problem: "Problem", plan: Plan, orders: OrderList) -> Sheet:
    names = [texts("Supplier", orders.supplier), *row_names(plan)]
    unnamed = [column.heading for column in names if not any(column.values)]
    lines, chase, excess = (
        [column for column in make(plan, orders) if column.heading not in unnamed]
        for make in (line_columns, chase_columns, excess_columns)
    )
    lines = [c for c in lines if c.heading != "Top-up" or any(c.values)]
    suppliers = filled(supplier_columns(orders))
    tables = [(LINES, lines), (CHASE, chase), (EXCESS, excess)]
    if suppliers:
        tables.insert(len(orders.orders) > _MOST_SUPPLIERS_ON_TOP, (SUPPLIERS, suppliers))
    sizes = [min(column.width, _WIDEST_NAME) for column in filled(names)]
    for at in range(len(sizes), len(lines) - 1):
        figures = [each[at] for _, each in tables if at < len(each) and each[at].format != TEXT]
        sizes.append(max(_FIGURE_WIDTH, *(column.least_width for column in figures)))
    sizes.append(_WORDS_WIDTH)

    blocks, starts, row = [], {}, BELOW_TOP + 2
    for title, columns in tables:
        if columns[0].values:
            starts[title] = row
            blocks += [section(row, title), *_listing(row + 1, title, columns)]
            row += len(columns[0].values) + 3  # a blank row keeps a sort within its table
    headline, others = orders_in_words(orders)
    below = [
        f"{title.partition(',')[0]}: row {at + 1:,}."
        for title, at in starts.items()
        if at > _FIRST_SCREEN
    ]
    others = " ".join(
        filter(None, [others, *below, tuning_in_words(orders), date_in_words(problem)])
    )
    remark = (
        "Stock position is on hand plus on order, less backorders. Runs out counts your open "
        "orders, but not today's. Days of cover counts neither."
    )
    blocks += [*top("Orders", remark), *lead([headline, others], sizes, headline=True)]
    area = table_area(starts[LINES] + 1, lines) if LINES in starts else None
    return Sheet("Orders", blocks, sizes, filter=area, repeat_row=area.top if area else None)


def _listing(row: int, title: str, columns: list[Column]) -> list[Block]:
    if title == LINES:
        return table_with_notes(row, columns, "Why", ("listed", "explanation"))
    if title == SUPPLIERS:
        headings, body = table(row, columns, "listed")
        if len(body.rows) == 1:
            return [headings, body]
        *each, total = body.rows
        last = replace(body, top=body.top + len(each), rows=[total], style="total")
        return [headings, replace(body, rows=each), last]
    # These are narrower than the sheet, so their closing words run on to the right.
    *figures, words = columns
    beside = [[each and f"{GAP}{each}"] for each in words.values]
    return [*table(row, figures, "listed"), Block(row + 1, len(figures), beside, "remark", [TEXT])]
