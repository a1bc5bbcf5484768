"""The Excel formulas. Each docstring and help text is what the Function Wizard shows."""

from typing import Any

from addin.formulas.declaration import formula
from addin.formulas.forecasts import forecast_table
from addin.formulas.numbers import for_each_cell
from addin.formulas.tables import evaluated, listed_numbers, outcome_of, spilled
from qrcore.analysis import single_policy
from qrcore.distributions import approximations
from qrcore.errors import InputError
from qrcore.inputs.schema import SETTINGS
from workbook.cells import Grid
from workbook.results import tables

_HELP = {
    "components": "The table of components, with its row of headings.",
    "budget": f"{SETTINGS['budget'].help} Or a range of settings: names beside their values.",
    "confidence": f"{SETTINGS['confidence'].help} 95% if left out.",
    "method": f"{SETTINGS['method'].help} Optimal if left out.",
    "z": "The safety factor, in standard deviations.",
    "mean": "Average demand during the lead time.",
    "sd": "The standard deviation of demand during the lead time.",
    "distribution": "normal, gamma, poisson or negative binomial. Normal if left out.",
}


@formula("table", **_HELP)
def QR_SOLVE(
    components: Grid,
    budget: Grid | None = None,
    confidence: Grid | None = None,
    method: Grid | None = None,
) -> Any:
    """The cheapest order quantity and reorder point for each component, within the budget."""
    settings = {"budget": budget, "confidence": confidence, "method": method}
    return spilled(outcome_of("solve", components, settings), tables.policy_table)


@formula("table", **_HELP)
def QR_SUMMARY(
    components: Grid,
    budget: Grid | None = None,
    confidence: Grid | None = None,
    method: Grid | None = None,
) -> Any:
    """The cost, budget use and service of the cheapest plan, as names and values."""
    settings = {"budget": budget, "confidence": confidence, "method": method}
    return spilled(outcome_of("solve", components, settings), tables.summary_table)


@formula(
    "table",
    **_HELP,
    order_quantities="An order quantity for each component, in the order of the table.",
    reorder_points="A reorder point for each component, in the order of the table.",
)
def QR_EVALUATE(
    components: Grid,
    order_quantities: Grid,
    reorder_points: Grid,
    budget: Grid | None = None,
    confidence: Grid | None = None,
) -> Any:
    """The cost and service of each component under the policy that you give."""
    settings = {"budget": budget, "confidence": confidence}
    outcome = evaluated(components, order_quantities, reorder_points, settings)
    return spilled(outcome, tables.evaluation_table)


@formula("table", **_HELP, budgets="A row or a column of budgets to try.")
def QR_FRONTIER(components: Grid, budgets: Grid, confidence: Grid | None = None) -> Any:
    """The cost and fill rate of the cheapest plan at each budget."""
    amounts = [amount for amount in listed_numbers("budgets", budgets) if amount is not None]
    if not amounts:
        raise InputError("The budgets are blank. Enter at least one amount.")
    outcome = outcome_of("frontier", components, {"confidence": confidence}, budgets=amounts)
    return spilled(outcome, tables.frontier_table)


@formula(
    "table",
    history="Past demand, oldest first: a row or a column for one item, a row for each of several "
    "items, or a whole table with its names and headings.",
    periods="How many coming periods to forecast. 1 if left out.",
)
def QR_FORECAST(history: Grid, periods: Grid | None = None) -> Any:
    """The mean demand of each coming period, with the season and trend that the history shows."""
    return forecast_table(history, periods)


@formula("numbers", **_HELP)
def G_APPROX(z: Grid) -> Any:
    """Lee and Lee's approximation of the chance that a standard normal value exceeds z."""
    return for_each_cell(approximations.g_approx, {"z": z})


@formula("numbers", **_HELP)
def G_EXACT(z: Grid) -> Any:
    """The chance that a standard normal value exceeds z."""
    return for_each_cell(approximations.g_exact, {"z": z})


@formula("numbers", **_HELP)
def L_EXACT(z: Grid) -> Any:
    """The standard normal loss function: the expected shortage, in standard deviations."""
    return for_each_cell(approximations.l_exact, {"z": z})


@formula("numbers", z=_HELP["z"], method="das, das1985 or herron. Das (1975) if left out.")
def L_APPROX(z: Grid, method: Grid | None = None) -> Any:
    """Das's or Herron's approximation of the standard normal loss function."""
    return for_each_cell(approximations.l_approx, {"z": z}, method=method)


@formula(
    "numbers",
    **_HELP,
    order_quantity="The units ordered each time.",
    reorder_point="The stock, on hand and on order, at which an order is placed.",
)
def QR_FILL_RATE(
    order_quantity: Grid,
    reorder_point: Grid,
    mean: Grid,
    sd: Grid,
    distribution: Grid | None = None,
) -> Any:
    """The share of demand that a policy meets from stock at once."""
    policy = {"order_quantity": order_quantity, "reorder_point": reorder_point}
    demand = {"mean": mean, "sd": sd}
    return for_each_cell(single_policy.fill_rate, policy | demand, distribution=distribution)


@formula(
    "numbers",
    **_HELP,
    target="The service wanted, such as 95%.",
    order_quantity="If given, the target is a fill rate. If left out, it is a cycle service.",
)
def QR_REORDER_POINT(
    target: Grid,
    mean: Grid,
    sd: Grid,
    order_quantity: Grid | None = None,
    distribution: Grid | None = None,
) -> Any:
    """The reorder point that reaches a cycle service or, given an order quantity, a fill rate."""
    return for_each_cell(
        single_policy.reorder_point,
        {"target": target, "mean": mean, "sd": sd},
        order_quantity=order_quantity,
        distribution=distribution,
    )
