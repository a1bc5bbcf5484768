"""The policy table: a row for each component, in the order of the input."""

from qrcore.plan import Plan
from workbook.cells import column_letters
from workbook.results.layout import Sheet
from workbook.results.parts import (
    BELOW_TOP,
    DECIMAL,
    PERCENT,
    WHOLE,
    Column,
    filled,
    numbers,
    runs,
    table_area,
    table_with_notes,
    texts,
    top,
    widths,
)


def policy_columns(plan: Plan) -> list[Column]:
    """Analysts point formulas at these places, so a new column goes at the very end."""
    return [
        *main_columns(plan),
        *_demand_columns(plan),
        *money_columns(plan),
        *_stock_columns(plan),
    ]


def main_columns(plan: Plan) -> list[Column]:
    return [
        texts("Component", plan.component),
        numbers("Order quantity", plan.order_quantity),
        numbers("Reorder point", plan.reorder_point),
        numbers("Safety stock", plan.safety_stock, DECIMAL),
        numbers("Safety factor", plan.safety_factor, DECIMAL),
        numbers("Cycle service", plan.cycle_service, PERCENT),
        numbers("Fill rate", plan.fill_rate, PERCENT),
        numbers("Annual cost", plan.annual_cost, DECIMAL),
        texts("Note", plan.note),
    ]


def _demand_columns(plan: Plan) -> list[Column]:
    return [
        numbers("Annual demand", plan.annual_demand),
        numbers("Lead-time demand", plan.lead_time_demand),
        numbers("Lead-time demand SD", plan.lead_time_demand_sd),
        numbers("Correlation", plan.correlation, DECIMAL),
        texts("Distribution", plan.distribution),
        numbers("Covered demand", plan.covered_demand),
        numbers("Covered demand SD", plan.covered_demand_sd),
        numbers("Conditional service", plan.conditional_service, PERCENT),
        numbers("Implied shortage cost", plan.implied_shortage_cost, DECIMAL),
    ]


def money_columns(plan: Plan) -> list[Column]:
    return [
        numbers("Annual ordering cost", plan.annual_ordering_cost, DECIMAL),
        numbers("Annual holding cost", plan.annual_holding_cost, DECIMAL),
        numbers("Annual shortage cost", plan.annual_shortage_cost, DECIMAL),
        numbers("Annual purchase cost", plan.annual_purchase_cost, DECIMAL),
        numbers("Budget use", plan.budget_use, DECIMAL),
        numbers("Average stock value", plan.average_stock_value, DECIMAL),
    ]


def _stock_columns(plan: Plan) -> list[Column]:
    return [
        texts("Location", plan.location),
        numbers("Minimum", plan.minimum),
        numbers("Maximum", plan.maximum),
        numbers("Forecast", plan.forecast.reshape(len(plan.forecast), -1)[:, 0], DECIMAL),
        numbers("Order now", plan.order_now),
        numbers("Days of cover", plan.days_of_cover, WHOLE),
        numbers("Excess", plan.excess),
    ]


def policy_sheet(plan: Plan) -> Sheet:
    columns = policy_columns(plan)
    remark = (
        "When stock on hand plus on order, less backorders, is at or below the reorder point, "
        "order enough order quantities to lift it above."
    )
    headings = [column.heading for column in columns]
    printed, location, minimum, maximum = map(
        headings.index, ("Note", "Location", "Minimum", "Maximum")
    )
    used = {column.heading for column in filled(columns[location:])}
    hidden = [at for at in range(location, len(columns)) if headings[at] not in used]
    if "Location" in used or "Order now" in used:  # a stock room needs those and Min and Max
        hidden = [*range(printed + 1, location), *hidden]
        remark += f" Unhide the columns from {column_letters(printed + 1)} for the workings."
        printed = maximum
    else:
        remark += f" Min and Max are in {column_letters(minimum)} and {column_letters(maximum)}."
    return Sheet(
        "Policy",
        [*top("Policy", remark), *table_with_notes(BELOW_TOP, columns, "Note", ("body", "note"))],
        widths(columns),
        freeze=(BELOW_TOP + 1, 1),
        filter=table_area(BELOW_TOP, columns),
        repeat_row=BELOW_TOP,
        print_columns=printed + 1,
        hidden_columns=runs(hidden),
    )
