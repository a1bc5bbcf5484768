"""The Orders sheet: what to order today, which open orders to chase, and what is overstocked."""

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
    texts,
    top,
)

NO_ORDER_LIST = "There is no order list, as no component has a figure for On hand."

_MOST_SUPPLIERS_ON_TOP = 12  # more would push the lines off the first screen
_FIGURE_WIDTH, _WIDEST_NAME, _WORDS_WIDTH = 11.5, 36, 52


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
        others.append(f"{late:,} will run out before the order arrives.")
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
    return [
        texts("Supplier", orders.supplier[rows]),
        *row_names(plan, rows),
        numbers("Order now", orders.quantity[rows]),
        numbers("Unit price", orders.unit_price[rows], DECIMAL),
        numbers("Order value", orders.value[rows], DECIMAL),
        dates("Arrives", orders.arrives[rows]),
        dates("Runs out", orders.runs_out[rows]),
        numbers("Days of cover", orders.days_of_cover[rows], WHOLE),
        numbers("On hand", orders.on_hand[rows]),
        numbers("On order", orders.on_order[rows]),
        numbers("Backorders", orders.backorders[rows]),
        numbers("Reorder point", plan.reorder_point[rows]),
        numbers("Top-up", np.where(orders.top_up[rows] > 0, orders.top_up[rows], np.nan)),
        texts("Why", orders.reason[rows]),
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
        texts("Why", np.where(orders.dead[rows], "Dead stock: no demand is expected.", "")),
    ]


def orders_sheet(plan: Plan, orders: OrderList) -> Sheet:
    names = [texts("Supplier", orders.supplier), *row_names(plan)]
    unnamed = [column.heading for column in names if not any(column.values)]
    lines, chase, excess = (
        [column for column in make(plan, orders) if column.heading not in unnamed]
        for make in (line_columns, chase_columns, excess_columns)
    )
    lines = [c for c in lines if c.heading != "Top-up" or any(c.values)]
    suppliers = filled(supplier_columns(orders))
    tables = [
        ("Order now, most urgent first", lines),
        ("Open orders to chase", chase),
        ("Excess and dead stock, largest value first", excess),
    ]
    if suppliers:
        tables.insert(len(orders.orders) > _MOST_SUPPLIERS_ON_TOP, ("By supplier", suppliers))
    sizes = [min(column.width, _WIDEST_NAME) for column in filled(names)]
    for at in range(len(sizes), len(lines) - 1):
        figures = [each[at] for _, each in tables if at < len(each) and each[at].format != TEXT]
        sizes.append(max(_FIGURE_WIDTH, *(column.least_width for column in figures)))
    sizes.append(_WORDS_WIDTH)

    remark = "Runs out counts your open orders, but not today's. Days of cover counts neither."
    words = [each for each in orders_in_words(orders) if each]
    blocks = [*top("Orders", remark), *lead(words, sizes, headline=True)]
    row, filtered = BELOW_TOP + len(words), None
    for title, columns in tables:
        if not columns[0].values:
            continue
        blocks += [section(row, title), *_listing(row + 1, columns, len(sizes))]
        if columns is lines:
            filtered = table_area(row + 1, lines)
        row += len(columns[0].values) + 3  # a blank row keeps a filter or a sort within its table
    return Sheet("Orders", blocks, sizes, filter=filtered)


def _listing(row: int, columns: list[Column], width: int) -> list[Block]:
    """A table that is narrower than the sheet lets its closing words run on to the right."""
    if len(columns) == width or columns[-1].format != TEXT:
        return table(row, columns, "listed")
    *figures, words = columns
    beside = [[each and f"{GAP}{each}"] for each in words.values]
    return [*table(row, figures, "listed"), Block(row + 1, len(figures), beside, "body", [TEXT])]
