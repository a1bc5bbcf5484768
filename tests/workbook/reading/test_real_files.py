"""The real inventories, against what other libraries read from fixed places in them."""

import numpy as np
import openpyxl
from python_calamine import CalamineWorkbook

from tests.workbook.reading.helpers import read
from workbook.files import read_file


def test_manufacturing(shared):
    path = shared / "data" / "manufacturing.xlsx"
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    rows = [*book["Data"].iter_rows(min_row=7, max_row=3457, values_only=True)]
    book.close()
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
