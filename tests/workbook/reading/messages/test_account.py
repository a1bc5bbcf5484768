"""The few lines on how the file was read."""

from tests.workbook.reading.messages.runs import check


def lines(table, **overrides):
    return dict(check(table, **overrides).account.lines)


def test_a_refused_run_gives_the_columns_the_dates_and_the_totals():
    found = lines("SKU|Cost|LT (weeks)|Stock|Jan-24|Feb-24\na|2|1|5|10|20\nb|0.5|3|2|1000|3000")
    assert found["Item"] == '"SKU" (Data!A1): 2 components'
    assert found["Price"] == '"Cost" (Data!B1): 0.5 to 2'
    assert found["Lead time"] == '"LT (weeks)" (Data!C1): 1 to 3 weeks'
    assert "Jan-24 to Feb-24" in found["History"]
    assert found["Total demand"] == "4,030 units, worth 2,060"
    assert found["On hand"].endswith("7 units, worth 11")


def test_typed_demand_is_totalled_over_a_year():
    found = lines("SKU|Monthly demand\na|10\nb|5", unit_price="2")
    assert found["Demand"].endswith("180 units a year, worth 360")
    assert (found["Price"], found["Lead time"]) == ("the setting: 2", "not found")


def test_a_value_that_leaves_rows_out_says_so():
    found = lines("SKU|Price|Annual demand\na|2|10\nb||5")
    assert found["Demand"].endswith("worth 20 (without 1 component with no price)")


def test_a_run_that_finds_no_table_tells_what_it_saw():
    assert lines("Teil|EK\na|4") == {"Sheet": 'Data: not known: "Teil" and "EK"'}
