"""Numbers that were read correctly, but are probably not what their heading says."""

from collections.abc import Mapping

import numpy as np

from workbook.reading.columns.match_headings import meaning
from workbook.reading.columns.values import Column
from workbook.reading.messages.log import Log
from workbook.reading.parsing.text import quoted


def check_holding_cost(columns: Mapping[str, Column], log: Log) -> None:
    """A cell that shows 20% holds 0.2, and "Inventory cost" may be the value of the stock."""
    if "holding_cost" not in columns or "unit_price" not in columns:
        return
    heading, cost = columns["holding_cost"].heading, columns["holding_cost"].values
    price = columns["unit_price"].values
    both = (cost > 0) & (price > 0)
    cost, price = cost[both], price[both]
    if len(cost) < 3 or heading.mapping or columns["holding_cost"].meaning.time:
        return
    if cost.min() == cost.max() < 1 and price.max() > 3 * price.min():
        doubt = f"is {cost[0]:g} whatever the price. If it is a share of the price"
        cure = log.cures.mapping(heading.text, "Holding rate")
    elif np.median(cost / price) > 2:
        doubt = "is mostly more than twice the price. If it is something else"
        cure = log.cures.mapping(heading.text, "ignore")
    else:
        return
    text = f"{quoted(heading.text)} was taken as money per unit per year, but {doubt}, use {cure}."
    log.warning(columns["holding_cost"].where, text)


def check_bare_spread(columns: Mapping[str, Column], log: Log) -> None:
    """A bare "SD" that follows the lead time is as often that of the demand."""
    if "lead_time_sd" not in columns or "demand_sd" in columns:
        return
    heading = columns["lead_time_sd"].heading
    if not heading.mapping and (alone := meaning(heading.text)) and alone.key == "sd":
        log.warning(
            columns["lead_time_sd"].where,
            f"{quoted(heading.text)} was taken as Lead time SD, since it follows the lead time. "
            f"If it is that of demand, use {log.cures.mapping(heading.text, 'Demand SD')}.",
        )
