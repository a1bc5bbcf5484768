"""The real inventories, against what other libraries read from fixed places in them."""

import csv

import numpy as np
from python_calamine import CalamineWorkbook

from tests.workbook.reading.helpers import read
from workbook.files import read_file

NAMES = ("sales", "in-stock", "initial-state")


def test_manufacturing(shared):
    path = shared / "data" / "manufacturing.xlsx"
    cells = CalamineWorkbook.from_path(path).get_sheet_by_name("Data")
    rows = cells.to_python(skip_empty_area=False)[6:3457]
    result = read(*read_file(path))
    places = {
        "unit_price": 2,
        "order_cost": 3,
        "holding_cost": 4,
        "lead_time": 5,
        "minimum_order": 7,
    }
    assert result.keys == {"component", *places}
    for key, column in places.items():
        assert result[key] == [row[column] for row in rows]
    assert result.history == [[*row[9:159]] for row in rows]
    assert (result.settings.period, result.settings.lead_time_unit) == ("weeks", "weeks")


def test_raf(shared):
    path = shared / "data" / "raf.xls"
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()[1:]
    result = read(*read_file(path))
    assert result["component"] == [str(number) for number in range(1, 5001)]
    assert result["lead_time"] == [row[2] for row in rows]
    assert result["unit_price"] == [row[3] for row in rows]
    assert np.array_equal(result.history, [row[4:] for row in rows])
    assert (result.settings.period, result.settings.lead_time_unit) == ("months", "months")


def rows_of(path):
    with path.open(newline="") as file:
        return [*csv.reader(file)]


def test_vn2_as_it_is(shared):
    sales, marks, state = (shared / "data" / "vn2" / f"{name}.csv" for name in NAMES)
    result = read(*read_file(state), history=read_file(sales), in_stock=read_file(marks))
    sales, marks, state = (rows_of(path)[1:] for path in (sales, marks, state))
    assert [*zip(result["location"], result["component"], strict=True)] == [
        (*r[:2],) for r in sales
    ]
    assert result.history == [[*map(float, row[2:])] for row in sales]
    assert result.in_stock == [[cell == "True" for cell in row[2:-8]] for row in marks]
    assert result["on_hand"] == [float(row[5]) for row in state]
    assert sorted(result.orders) == sorted(
        (row[1], float(row[at]), day)
        for row in state
        for at, day in ((6, "2024-04-15"), (7, "2024-04-22"))
        if float(row[at])
    )


def test_the_histories(shared):
    for path in sorted((shared / "data" / "histories").glob("*.csv")):
        header, *rows = rows_of(path)
        first = 1 + (header[1] == "price")
        result = read(*read_file(path))
        assert result["component"] == [row[0] for row in rows]
        assert result.history == [[*map(float, row[first:])] for row in rows]
        period = {"daily": "days", "weekly": "weeks", "monthly": "months"}[path.stem.split("-")[-1]]
        assert (result.settings.period, str(result.first_day)) == (period, header[first])
