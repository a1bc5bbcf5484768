"""The Compare sheet: the current policy against the proposed one."""

from typing import TYPE_CHECKING

from qrcore.errors import counted
from qrcore.plan import Plan
from workbook.results.layout import Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    PERCENT,
    Column,
    filled,
    lead,
    money,
    numbers,
    percent,
    table,
    table_area,
    texts,
    top,
    widths,
)

if TYPE_CHECKING:
    from qrcore.analysis.comparison import Comparison

_TABLE_ROW = BELOW_TOP + 2


def comparison_in_words(plan: Plan, comparison: "Comparison") -> str:
    saving, freed = comparison.total_saving, comparison.total_stock_freed
    change = (
        f"On the {counted(comparison.compared)} with a current policy, the plan "
        f"{'saves' if saving >= 0 else 'costs another'} {money(abs(saving))} a year and "
        f"{'frees' if freed >= 0 else 'adds'} {money(abs(freed))} of stock."
    )
    before, after = comparison.current_fill_rate, comparison.proposed_fill_rate
    service = f"Their fill rate goes from {percent(before)} to {percent(after)}"
    old, new = comparison.current_by_value, comparison.proposed_by_value
    by_value = "" if old is None or new is None else f"; by value, {percent(old)} to {percent(new)}"
    service += f"{by_value}."
    if plan.budget is not None and (needed := comparison.current.budget_used) > plan.budget:
        service += f" The current policy needs {money(needed)}, which is over the budget."
    return f"{change} {service}"


def compare_sheet(plan: Plan, comparison: "Comparison") -> Sheet:
    columns = _columns(plan, comparison)
    remark = (
        "Change the top rows first: they gain the most, in money and service together. "
        "Savings leave purchases aside."
    )
    words = lead([comparison_in_words(plan, comparison)], widths(columns))
    return Sheet(
        "Compare",
        [*top("Compare", remark), *words, *table(_TABLE_ROW, columns)],
        widths(columns),
        freeze=(_TABLE_ROW + 1, 0),
        filter=table_area(_TABLE_ROW, columns),
        repeat_row=_TABLE_ROW,
    )


def _columns(plan: Plan, comparison: "Comparison") -> list[Column]:
    rows, current = comparison.change_first, comparison.current
    return [
        texts("Component", plan.component[rows]),
        numbers("Annual saving", comparison.saving[rows], DECIMAL),
        numbers("Stock freed", comparison.stock_freed[rows], DECIMAL),
        numbers("Fill rate change", comparison.fill_rate_change[rows], PERCENT),
        numbers("Current order quantity", current.order_quantity[rows]),
        numbers("Proposed order quantity", plan.order_quantity[rows]),
        numbers("Current reorder point", current.reorder_point[rows]),
        numbers("Proposed reorder point", plan.reorder_point[rows]),
        numbers("Current fill rate", current.fill_rate[rows], PERCENT),
        numbers("Proposed fill rate", plan.fill_rate[rows], PERCENT),
        numbers("Current maximum", current.maximum[rows]),
        numbers("Proposed maximum", plan.maximum[rows]),
        *filled([texts("Location", plan.location[rows])]),
    ]
