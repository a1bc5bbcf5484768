"""The Iterations sheet: the search of method paper, as in the paper's Table 2."""

import numpy as np

from qrcore.errors import counted
from qrcore.plan import Plan
from workbook.results.layout import Area, Chart, Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    FINE,
    WHOLE,
    notice_sheet,
    numbers,
    table,
    top,
    widths,
)

_MOST_COMPONENTS = 10
_CHART_ROWS = 17
_PRINTED = 12


def iterations_sheet(plan: Plan) -> Sheet:
    steps = plan.iterations
    if not steps:
        remark = "Only method paper logs its iterations. To see them, set Method to paper."
        return notice_sheet("Iterations", remark)
    columns = [
        numbers("Iteration", np.arange(len(steps)) + 1, WHOLE),
        numbers("Budget gap", [step.budget_gap for step in steps], DECIMAL),
        numbers("Shadow price", [step.shadow_price for step in steps], FINE),
        numbers("Total cost", [step.total_cost for step in steps], DECIMAL),
    ]
    for row, name in enumerate(plan.component[:_MOST_COMPONENTS]):
        columns += [
            numbers(f"Q: {name}", [step.order_quantity[row] for step in steps], DECIMAL),
            numbers(f"r: {name}", [step.reorder_point[row] for step in steps], DECIMAL),
        ]
    remark = "Budget gap is budget used less budget. Q is order quantity, r reorder point."
    if (count := len(plan.component)) > _MOST_COMPONENTS:
        remark += f" The first {_MOST_COMPONENTS} of {counted(count, 'component')} are shown."
    row = BELOW_TOP + _CHART_ROWS + 1
    chart = Chart(
        "scatter",
        "The search closes in on the budget",
        Area(row, 0, len(steps) + 1, 2),
        Area(BELOW_TOP, 0, _CHART_ROWS, 6),
        "Iteration",
        "Budget gap (money)",
        y_format=WHOLE,
    )
    blocks = [*top("Iterations", remark), *table(row, columns, "listed")]
    return Sheet(
        "Iterations",
        blocks,
        widths(columns),
        charts=[chart],
        print_columns=min(len(columns), _PRINTED),
    )
