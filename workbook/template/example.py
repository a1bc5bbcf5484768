"""The figures of Lee and Lee (2015), Table 1."""

from workbook.cells import Cell

COMPONENTS: dict[str, list[Cell]] = {
    "component": ["Base unit", "Option 1", "Option 2"],
    "role": ["necessary", "optional", "optional"],
    "order_cost": [700, 40, 20],
    "unit_price": [150, 3, 2],
    "annual_demand": [10_000, 4_000, 6_000],
    "holding_cost": [6, 0.7, 0.4],
    "shortage_cost": [8, 1, 0.7],
    "lead_time_demand": [300, 100, 170],
    "lead_time_demand_sd": [40, 15, 20],
    "correlation": [None, 0.5, 0.8],
    "service_cost": [4_000, 200, 150],
}

SETTINGS: dict[str, Cell] = {"budget": 150_000, "confidence": 0.9031, "whole_units": "no"}
