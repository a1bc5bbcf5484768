from datetime import date, datetime, timedelta

import pytest

from tests.workbook.reading.helpers import Read, csv, read, sheet
from workbook.cells import CellError, Grid

ITEMS = "SKU|Price\na|1\nb|2"


def wide(labels, *above):
    """Demand is 1, 2, 3 ... from left to right."""
    rows = [[None, None, *row] for row in above]
    demand = [float(at) for at in range(1, len(labels) + 1)]
    return Grid("Data", [*rows, ["SKU", "Price", *labels], ["a", 1.0, *demand]])


LABELS = {
    "months": [
        "NOV99|DEC99|JAN00|FEB00", "Nov-23|Dec-23|Jan-24|Feb-24", "2023-11|2023-12|2024-01|2024-02",
        "November 2023|December 2023|January 2024|February 2024", "Nov|Dec|Jan|Feb",
        "11/2023|12/2023|01/2024|02/2024", "202311|202312|202401|202402", "M1|M2|M3|M4",
        "2023M11|2023M12|2024M01|2024M02", "Okt 23|Nov 23|Dez 23|Jän 24", "11/23|12/23|01/24|02/24",
        "30/11/2023|31/12/2023|31/01/2024|29/02/2024", "11/1/23|12/1/23|1/1/24|2/1/24",
        "01.11.2023|01.12.2023|01.01.2024|01.02.2024", "45231|45261|45292|45323",
        "Demand Nov 23|Demand Dec 23|Demand Jan 24|Demand Feb 24", "M-4|M-3|M-2|M-1",
        "011.2023|012.2023|001.2024|002.2024", "1M|2M|3M|4M", "1. Monat|2. Monat|3. Monat|4. Monat",
        "23-Nov|23-Dec|24-Jan|24-Feb", "2023-11-01 00:00:00|2023-12-01|2024/01/01|20240201",
    ],
    "weeks": [
        "week 51|week 52|Week 1|Week 2", "2020-W52|2020-W53|2021-W01|2021-W02", "W1|W2|W3|W4",
        "KW 51/23|KW 52/23|KW 01/24|KW 02/24", "202351|202352|202401|202402", "wk52|wk53|wk1|wk2",
        "w/c 18 Dec 2023|w/c 25 Dec 2023|w/c 1 Jan 2024|w/c 8 Jan 2024",
        "18-Dec|25-Dec|1-Jan|8-Jan",
        "Dec 18, 2023|Dec 25, 2023|Jan 2, 2024|Jan 8, 2024", "Week 51|Week 52|Week 53|Week 54",
    ],
    "days": ["Day 1|Day 2|Day 3|Day 4", "2024-02-27|2024-02-28|2024-02-29|2024-03-01"],
    "years": ["2020|2021|2022|2023", "FY21|FY22|FY23|FY24"],
}  # fmt: skip


@pytest.mark.parametrize(("unit", "text"), [(u, t) for u, ts in LABELS.items() for t in ts])
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_period_labels(unit, text, step):
    result = read(wide(sheet(text).rows[0][::step]))
    assert (result.history, result.settings.period) == ([[1, 2, 3, 4][::step]], unit)
    assert result.said("warning") == []


def test_real_dates_in_any_order():
    result = read(wide([datetime(2024, 3, 1), date(2024, 1, 1), "Feb-24"]))
    assert (result.history, result.settings.period) == ([[2, 3, 1]], "months")


@pytest.mark.parametrize(
    ("labels", "above", "expected", "unit"),
    [
        ("Nov|Dec|Jan|Feb", "2023||2024", [1, 2, 3, 4], "months"),
        ("Jan|Feb|Nov|Dec", "2024||2023", [3, 4, 1, 2], "months"),
        ("Nov|Dec|Jan|Feb", "FY24", [1, 2, 3, 4], "months"),
        ("W51|W52|W1|W2", "Demand history|2023|2024|2024", [1, 2, 3, 4], "weeks"),
        ("1|2|3|4", "Weekly demand", [1, 2, 3, 4], "weeks"),
        ("Jan|Feb|Jan|Feb", "Sales||Forecast", [1, 2], "months"),
        ("Jan|Feb|Jan|Feb", "Stock on hand||Units sold", [3, 4], "months"),
        ("Feb-24|Mar-24|Q1 2024|Apr-24|Total 2024", "", [1, 2, 4], "months"),
        ("Jan-24|Feb-24|Total|Average", "", [1, 2], "months"),
        ("Stock 2023|Stock 2024|Jan-24|Feb-24|Mar-24", "", [3, 4, 5], "months"),
        ("Volume m3|Area m2|Jan-24|Feb-24", "", [3, 4], "months"),
        ("Apr|Feb|Jan|Mar", "", [3, 2, 4, 1], "months"),
    ],
)
def test_stacked_and_mixed_period_headings(labels, above, expected, unit):
    result = read(wide(sheet(labels).rows[0], sheet(above).rows[0]))
    assert (result.history, result.settings.period) == ([expected], unit)


def test_periods_under_a_merged_caption():
    result = read("SKU|Price|Demand\n||Jan|Feb|Mar\na|1|5|6|7")
    assert (result.history, result.keys) == ([[5, 6, 7]], {"component", "unit_price"})


def test_quantity_and_value_under_each_month():
    assert read("SKU|Price|Jan-24||Feb-24\n||Value|Qty|Value|Qty\na|2|10|5|12|6").history == [
        [5, 6]
    ]


def test_numbered_periods_need_the_setting():
    table = wide(["P1", "P2", "P3"])
    assert read(table).settings.period is None
    assert read(table, overrides={"period": "weeks"}).settings.period == "weeks"


def test_numbered_columns_of_other_things_are_no_history():
    assert read(wide(["Bin 1", "Bin 2", "Bin 3"])).history is None


def test_a_forecast_is_history_only_if_asked():
    table = wide(["Forecast Jan 25", "Forecast Feb 25"])
    assert read(table).history is None
    assert read(table, columns={"Forecast": "History"}).history == [[1, 2]]


def test_day_or_month_first():
    table = wide(["01/01/2024", "01/02/2024", "01/03/2024"])
    assert Read(table).error.startswith('Data!D1: "01/02/2024" may have the day or the month first')
    assert read(table, overrides={"date_order": "month first"}).settings.period == "days"
    assert read(table, overrides={"period": "months"}).settings.period == "months"


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ("Jan-24|Feb-24|Feb-24|Mar-24", "same period"),
        ("Q1 2024|Q2 2024|Q3 2024", "in quarters"),
        ("2024-01-01|2024-01-15|2024-01-29|2024-02-12|2024-02-26", "14 days"),
        ("2024-01-03|2024-01-20|2024-01-21|2024-03-09", "not evenly spaced"),
        ("13/01/2024|01/14/2024|01/15/2024", "one way"),
    ],
)
def test_periods_that_make_no_sense(labels, words):
    assert words in Read(wide(labels.split("|"))).error


def test_blanks_dashes_returns_and_errors():
    rows = [["SKU", "Price", "W1", "W2", "W3", "W4"], ["a", 1, None, "-", "(2)", 4]]
    result = Read(Grid("Data", [*rows, ["b", 1, 1, CellError("#N/A"), 3]]))
    assert result.history == [[None, 0, -2, 4], [1, None, 3, None]]
    assert result.error.startswith("Data!D3: Demand is the error #N/A.")


def test_months_yet_to_come_are_left_out():
    result = read("SKU|Price|Jan|Feb|Mar|Apr\na|1|5|6\nb|1||7")
    assert result.history == [[5, 6], [None, 7]]
    assert "2 periods" in result.said("note")[0]


def test_a_missing_month_is_a_blank_with_a_warning():
    result = read(wide(["Jan-24", "Feb-24", "Apr-24"]))
    assert (
        result.history == [[1, 2, None, 3]]
        and "no column for 1 period" in result.said("warning")[0]
    )


def test_weekends_have_no_demand():
    result = read(wide([date(2024, 1, day) for day in (4, 5, 8, 9)]))
    assert (result.history, result.settings.period) == ([[1, 2, 0, 0, 3, 4]], "days")


SEPARATE = {
    "wide": "Item|Jan-24|Feb-24|Mar-24\nb|4|0|6\na|1|2|3\nTotal|5|2|9",
    "wide with no corner": "|Jan-24|Feb-24|Mar-24\nb|4|0|6\na|1|2|3",
    "wide under years": "|2024\nSKU|Jan|Feb|Mar\nb|4|0|6\na|1|2|3",
    "periods down": "Month|a|b\n2024-01|1|4\n2024-02|2|0\n2024-03|3|6",
    "long": (
        "Material|Posting date|Qty\nb|2024-03-01|6\na|2024-01-01|1\na|2024-02-01|2\n"
        "b|2024-01-01|4\na|2024-03-01|1\na|2024-03-01|2\nTotal||16"
    ),
    "long by year and month": (
        "Year|Month|SKU|Demand\n2023|12|a|1\n2024|1|a|2\n2024|2|a|3\n2023|12|b|4\n2024|2|b|6"
    ),
    "long over the year's end": "SKU|Month|Sales\na|Dec|1\na|Jan|2\na|Feb|3\nb|Dec|4\nb|Feb|6",
    "long serials": "SKU|Date|Units\na|45292|1\na|45323|2\na|45352|3\nb|45292|4\nb|45352|6",
    "pivot": "SKU|Month|Qty\na|Jan-24|1\n|Feb-24|2\n|Mar-24|3\na Total||6\nb|Jan-24|4\n|Mar-24|6",
}


@pytest.mark.parametrize("form", SEPARATE)
@pytest.mark.parametrize("place", ["History", "Sheet2", "file"])
def test_a_history_of_its_own(form, place):
    if place == "file":
        result = read(ITEMS, history=[csv(SEPARATE[form].replace("|", ","), "h.csv")])
    else:
        result = read(sheet(SEPARATE[form], place), ITEMS)
    assert (result.history, result.settings.period) == ([[1, 2, 3], [4, 0, 6]], "months")
    assert result.said("warning") == []


def issues(*records):
    return [Grid("History", [["SKU", "Date", "Quantity"], *records])]


def test_single_issues_are_daily_unless_the_period_says_otherwise():
    history = issues(
        ["a", date(2024, 1, 2), 1], ["a", date(2024, 1, 31), 2], ["b", "2024-02-28", 4]
    )
    daily = read(ITEMS, history=history)
    assert (len(daily.history[0]), sum(daily.history[0]), daily.settings.period) == (58, 3, "days")
    assert read(ITEMS, history=history, overrides={"period": "months"}).history == [[3, 0], [0, 4]]


def test_a_mistyped_year_is_an_error():
    records = [["a", date(2024, 1, 1) + timedelta(7 * week), 1] for week in range(20)]
    error = Read(ITEMS, history=issues(*records, ["b", "2042-01-06", 1])).error
    assert error.startswith('History!B22: "2042-01-06" is more than a year away')


def test_dates_half_converted_by_excel():
    records = [["a", date(2024, month, 1), 1] for month in (3, 9)]
    assert "swapped" in Read(ITEMS, history=issues(*records, ["a", "15/01/2024", 1])).error


def test_a_bad_record_spoils_only_its_component():
    records = [
        ["a", "2024-01-01", 1],
        ["a", "2024-02-01", 1],
        ["b", "soon", 1],
        ["b", "2024-01-01", "x"],
    ]
    result = Read(ITEMS, history=issues(*records))
    assert sorted(error[:11] for error in result.said("error")) == ["History!B4:", "History!C5:"]
    assert not [message for message in result.reading.messages if message.level == "error"]


def test_matching_names():
    history = sheet("SKU|W1|W2\n123|1|2\nAB|3|4\nghost|5|6", "History")
    result = read("SKU|Price\n'00123|1\nab|1\nnew|1", history)
    assert result.history == [[1, 2], [3, 4], [None, None]]
    assert result.remark("warning", '"ghost"').startswith("History!A4")


def test_a_history_of_other_names_or_with_a_name_twice():
    assert "No name in the history" in Read(ITEMS, sheet("SKU|W1|W2\nx|1|2", "History")).error
    assert "twice" in Read(ITEMS, sheet("SKU|W1|W2\na|1|2\na|1|2", "History")).error


def test_which_sheet_is_the_history():
    one, two = (sheet(f"SKU|W1|W2\na|{n}|{n}", f"Plant {n}") for n in (1, 2))
    assert "could each hold the history" in Read(ITEMS, one, two).error
    assert read(ITEMS, one, two, sheet("History sheet|Plant 2", "Settings")).history[0] == [2, 2]
    assert read(ITEMS, Grid("Forecast", one.rows)).history is None


def test_a_history_that_cannot_be_understood_is_not_passed_over():
    odd = sheet("SKU|When|How many\na|1|1\na|2|2", "History")
    assert "No history was found" in Read(ITEMS, odd).error
    mapped = read(ITEMS, history=[odd], columns={"When": "Week", "How many": "Quantity"})
    assert mapped.history[0] == [1, 2]


def test_one_list_of_issues_with_the_prices_on_it():
    result = read(
        "SKU|Month|Qty|Price|LT (days)\na|2024-01|1|5|7\nb|2024-01|3|6|8\na|2024-02|2|5.5|7\n"
        "b|2024-02|4|6|8"
    )
    assert (result["component"], result["unit_price"]) == (["a", "b"], [5.5, 6])
    assert result.history == [[1, 2], [3, 4]]
    assert '"a"' in result.remark("note", "differ")


def test_spellings_of_one_name_in_a_long_history_are_joined():
    result = read(ITEMS, history=issues(["a", "2024-01", 1], ["A", "2024-02", 2]))
    assert result.history[0] == [1, 2]
    assert '"A" was taken for "a"' in result.said("warning")[0]


def test_the_column_that_has_the_components_names_is_taken():
    history = sheet("Item|Material no|Code|Month|Qty\n1|x|a|2024-01|5\n2|x|a|2024-02|6", "History")
    assert read(ITEMS, history).history[0] == [5, 6]


@pytest.mark.parametrize("record", [[None, "2024-01", 1], ["a", "2024-01", None]])
def test_a_history_with_a_blank_column(record):
    assert "all blank" in Read(ITEMS, history=issues(record, record)).error


def test_issues_written_as_negatives():
    assert "mostly negative" in Read("SKU|Price|W1|W2\na|1|-4|-5").error


def test_zeros_for_months_yet_to_come():
    rows = "\n".join(f"s{at}|1|4|5|0|0" for at in range(12))
    assert "last 2 periods" in read(f"SKU|Price|W1|W2|W3|W4\n{rows}").said("warning")[0]


def test_a_history_of_prices_is_not_one_of_demand():
    assert read(ITEMS, sheet("SKU|W1|W2\na|1|2", "Price history")).history is None


def test_a_lead_times_unit_is_not_that_of_the_numbers_after_it():
    result = read("SKU|Price|Lead time|2023|||2024\n||weeks|10|11|12|1\na|1|2|5|6|7|8")
    assert (result.history, result.settings.period) == ([[5, 6, 7, 8]], None)


def test_a_first_row_with_no_name_or_price_is_not_a_row_of_periods():
    result = read("Price|LT (days)|Jan|Feb|Mar\n|2|3|4|5\n1|2|6|7|8")
    assert result.history == [[3, 4, 5], [6, 7, 8]]


@pytest.mark.parametrize("heading", ["Jna-24", ""])
def test_a_period_with_a_spoilt_heading_is_pointed_out(heading):
    assert read(wide([heading, "Feb-24", "Mar-24"])).said("warning")[0].startswith("Data!C1")


def test_numbered_weeks_down_a_column():
    result = read(ITEMS, history=[csv("Week,a,b\n1,5,1\n2,6,2\n3,7,3")])
    assert (result.history, result.settings.period) == ([[5, 6, 7], [1, 2, 3]], "weeks")


def test_years_that_excel_took_for_days():
    records = [["a", date(2026, month, day), 1] for day in (23, 24) for month in range(1, 13)]
    assert "taken the years" in Read(ITEMS, history=issues(*records)).error


def test_a_month_that_no_component_has_is_pointed_out():
    result = read(ITEMS, history=issues(*(["a", f"2024-0{month}", 1] for month in (1, 2, 4))))
    assert result.history[0] == [1, 1, 0, 1]
    assert "a stretch of 1 month" in result.said("warning")[0]


@pytest.mark.parametrize("form", ["wide", "long"])
def test_a_mapping_by_letter_leaves_the_history_alone(form):
    history = sheet(SEPARATE[form], "History")
    result = read("SKU|Price|Price\na|1|3\nb|2|4", history, columns={"column C": "Unit price"})
    assert (result["unit_price"], result.history) == ([3, 4], [[1, 2, 3], [4, 0, 6]])
