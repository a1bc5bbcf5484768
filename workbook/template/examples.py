"""What a template is filled with: nothing, the paper's example, or a made-up stock room."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random
from statistics import NormalDist

from workbook.cells import Cell


@dataclass(frozen=True)
class Contents:
    """Columns and settings by key, and the tables of the other sheets by title."""

    components: Mapping[str, Sequence[Cell]]
    settings: Mapping[str, Cell]
    records: Mapping[str, Sequence[Sequence[Cell]]] = field(default_factory=dict)


def blank() -> Contents:
    return Contents({}, {"whole_units": "yes", "fill_rate_weight": "value"})


def paper() -> Contents:
    """Lee and Lee (2015), Table 1."""
    components: dict[str, list[Cell]] = {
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
    return Contents(components, {"budget": 150_000, "confidence": 0.9031, "whole_units": "no"})


_TODAY = date(2026, 10, 1)
_MONTHS = [date(2023 + (9 + at) // 12, (9 + at) % 12 + 1, 1) for at in range(36)]
_HEAT, _PIPE, _FIX = "Heating wholesale", "Pipe and valve works", "Fixings direct"

# Component, supplier, price, pack, demand a month, swing of the winter peak, on hand, Min, Max
_ITEMS = (
    ("Circulator pump", _HEAT, 118, None, 22, 0.55, 19, 25, 70),
    ("Radiator valve", _HEAT, 14.5, 10, 160, 0.55, 95, 130, 630),
    ("Room thermostat", _HEAT, 42, None, 45, 0.5, 80, 80, 200),
    ("Smart thermostat", _HEAT, 96, None, 30, 0.4, 24, 10, 40),
    ("Dial thermostat", _HEAT, 19, None, 35, 0.4, 64, 40, 120),
    ("Expansion vessel", _HEAT, 37, None, 18, 0.45, 0, 10, 70),
    ("Boiler igniter", _HEAT, 26, 5, 28, 0.6, 60, 50, 120),
    ("Heat exchanger", _HEAT, 310, None, 1.2, 0.4, 8, 4, 8),
    ("Inhibitor, 1 litre", _HEAT, 9.8, 12, 90, 0.5, 620, 150, 630),
    ("Pipe insulation, 2 m", _PIPE, 1.9, 50, 420, 0.6, 700, 600, 1800),
    ("Copper pipe, 15 mm", _PIPE, 11.2, 10, 380, 0.2, 95, 200, 1200),
    ("Ball valve, 22 mm", _PIPE, 6.4, 20, 140, 0.2, 75, 200, 500),
    ("Stopcock", _PIPE, 8.9, 10, 55, 0.3, 30, 30, 200),
    ("Pressure gauge", _PIPE, 12.5, None, 16, 0.3, 38, 25, 60),
    ("Lead pipe adaptor", _PIPE, 15, None, 6, 0, 48, 10, 50),
    ("Pipe clip", _FIX, 0.22, 100, 1900, 0.2, 700, 700, 7000),
    ("Sealing tape", _FIX, 0.65, 50, 520, 0.2, 340, 300, 2000),
    ("Fibre washer", _FIX, 0.08, 200, 1300, 0.2, 2400, 2000, 6000),
    ("Wall plug", _FIX, 0.05, 500, 2600, 0.1, 5000, 3500, 10_000),
    ("Solder wire", _FIX, 17, None, 24, 0.2, 36, 30, 80),
)
# The months, counted from the first, in which an item sold nothing.
_NOT_LAUNCHED = {"Smart thermostat": range(27)}
_ENDED = {"Dial thermostat": range(30, 36), "Lead pipe adaptor": range(16, 36)}
_OUT_OF_STOCK = {"Circulator pump": range(26, 28)}
_NOISE = 0.12  # the SD of a month's demand over its mean, beyond that of counting


def stockroom() -> Contents:
    """A heating and plumbing store before winter, with something for every part of Orders."""
    names, suppliers, prices, packs, rates, swings, on_hand, lows, highs = zip(*_ITEMS, strict=True)
    components: dict[str, Sequence[Cell]] = {
        "component": names,
        "unit_price": prices,
        "pack_size": packs,
        "status": ["discontinued" if name == "Dial thermostat" else None for name in names],
        "supplier": suppliers,
        "on_hand": on_hand,
        "backorders": [4 if name == "Expansion vessel" else None for name in names],
        "current_minimum": lows,
        "current_maximum": highs,
    }
    settings: dict[str, Cell] = {
        "lead_time_unit": "days",
        "overall_fill_rate": 0.98,
        "fill_rate_target": 0.95,
        "holding_rate": 0.22,
        "review_period": 7,
        **blank().settings,
    }
    random = Random(1)
    sales = [[item[0], *_sales(*item, random)] for item in zip(names, rates, swings, strict=True)]
    empty: list[list[Cell]] = [
        [name, _MONTHS[at], "no"] for name, months in _OUT_OF_STOCK.items() for at in months
    ]
    records: dict[str, Sequence[Sequence[Cell]]] = {
        "Demand history": [["Component", *_MONTHS], *sales],
        "In stock": [["Component", "Date", "In stock"], *empty],
        "Open orders": [
            ["Component", "Quantity", "Due date"],
            ["Radiator valve", 60, _TODAY + timedelta(6)],
            ["Ball valve, 22 mm", 160, _TODAY - timedelta(9)],
            ["Copper pipe, 15 mm", 150, _TODAY + timedelta(12)],
        ],
        "Suppliers": [
            ["Supplier", "Minimum order value", "Lead time", "Order cost"],
            [_HEAT, 1000, 21, 15],
            [_PIPE, 500, 14, 12],
            [_FIX, 900, 7, 6],
        ],
    }
    return Contents(components, settings, records)


def _sales(name: str, rate: float, swing: float, random: Random) -> list[Cell]:
    """Only `random()` is drawn on, since no other method's sequence is the same in every Python."""
    silent = {**_NOT_LAUNCHED, **_ENDED, **_OUT_OF_STOCK}.get(name, range(0))
    sales: list[Cell] = []
    for at, month in enumerate(_MONTHS):
        mean = rate * (1 + swing * math.cos(2 * math.pi * (month.month - 0.5) / 12))
        drawn = NormalDist(mean, math.hypot(_NOISE * mean, mean**0.5)).inv_cdf(random.random())
        sales.append(0 if at in silent else max(round(drawn), 0))
    return sales


EXAMPLES = {"paper": paper, "stockroom": stockroom}
