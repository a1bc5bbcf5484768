import pytest

from qrcore.errors import InputError, Message
from tests.workbook.reading.helpers import Read, csv, read, sheet
from workbook.cells import RESULTS_MARK, CellError, Grid
from workbook.files import read_file
from workbook.template import write_template

HEADER = "SKU|Unit price|Annual demand|Lead time (weeks)"
ROWS = "A1|2.5|100|3\nB2|4|200|1"

LAYOUTS = {
    "titles": f"Stock report\nPrinted:|2024-05-01\nPeriod:|Jan to Dec\n\n{HEADER}\n{ROWS}",
    "title directly above": f"Monthly demand\n{HEADER}\n{ROWS}",
    "offset": "\n|\n|SKU||Price|Annual demand|LT (weeks)\n|A1||2.5|100|3\n|\n|B2||4|200|1",
    "units row": f"SKU|Price|Annual demand|Lead time\n|EUR|pcs|weeks\n{ROWS}",
    "units row with a name": f"SKU|Price|Annual demand|Lead time\n(text)|(€)|-|(weeks)\n{ROWS}",
    "units row above": f"|EUR|pcs|weeks\nSKU|Price|Annual demand|Lead time\n{ROWS}",
    "split headings": f"Item|Unit|Annual|Lead\ncode|price|demand|time\n|||(weeks)\n{ROWS}",
    "groups above": f"Item|Costs|Planning data\n{HEADER}\n{ROWS}",
    "merged down": f"SKU|Price|Annual demand|Lead time\nSKU|Price|Annual demand|weeks\n{ROWS}",
    "ruled": f"{HEADER}\n---|---|---|---\n{ROWS}",
    "total": f"{HEADER}\n{ROWS}\nTotal|6.5|300|4",
    "total with no label": f"{HEADER}\n{ROWS}\n|6.5|300|4",
    "total of one column": f"{HEADER}\n{ROWS}\n\n||300",
    "total on top": f"{HEADER}\nGrand Total||300\n{ROWS}",
    "subtotals": f"{HEADER}\nA1|2.5|100|3\nBolts Total||100\nB2|4|200|1\nTotal nuts|4|200|1",
    "captions": f"{HEADER}\nBolts and nuts\nA1|2.5|100|3\nWashers\nB2|4|200|1\n\nSource: ERP",
    "page breaks": f"{HEADER}\nA1|2.5|100|3\nPage 1 of 2\n{HEADER}\nB2|4|200|1",
    "across": "SKU|A1|B2\nPrice|2.5|4\nAnnual demand|100|200\nLead time (weeks)|3|1",
    "across with no corner": "Title\n\n|A1|B2\nPrice|2.5|4\nAnnual demand|100|200\nLT (weeks)|3|1",
    "across with units": (
        "Item|Unit|A1|B2\nPrice|€|2.5|4\nAnnual demand|pcs|100|200\nLead time|weeks|3|1"
    ),
    "unknown name heading": f"Teil|Unit price|Annual demand|Lead time (weeks)\n{ROWS}",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("as_text", [False, True])
def test_each_layout_gives_the_same_components(layout, as_text):
    text = LAYOUTS[layout]
    result = read(csv(text.replace("|", ",")) if as_text else text)
    assert result["component"] == ["A1", "B2"]
    assert result["unit_price"] == [2.5, 4]
    assert result["annual_demand"] == [100, 200]
    assert (result["lead_time"], result.settings.lead_time_unit) == ([3, 1], "weeks")
    assert len(result.keys) == 4


def test_merged_group_headings_complete_those_below():
    result = read("SKU|Price|Weekly demand||Lead time (days)\n||Mean|SD|Mean|SD\nx|1|2|3|4|5")
    keys = ("demand", "demand_sd", "lead_time", "lead_time_sd")
    assert [result[key] for key in keys] == [[2], [3], [4], [5]]
    assert (result.settings.period, result.settings.lead_time_unit) == ("weeks", "days")


def test_a_word_above_or_below_changes_a_heading():
    result = read("|Selling|Cost|Holding\nSKU|price|price|cost\nx|9|4|1")
    assert (result["unit_price"], result["holding_cost"]) == ([4], [1])
    result = read("SKU|Cost|Cost\n|per order|per unit\nx|9|4")
    assert (result["order_cost"], result["unit_price"]) == ([9], [4])


def test_the_papers_table_1():
    result = read(
        """
        |Necessary|Optional
        A|700|40, 20
        C|150|3,2
        D|10000|4000, 6000
        h|6|0.7, 0.4
        p|8|1.0, 0.7
        ρ|-|0.5,0.8
        μ|300|100,170
        σ|40|15,20
        κ|4000|200,150
        """
    )
    assert result["unit_price"] == [150, 3, 2]
    assert result["lead_time_demand"] == [300, 100, 170]
    assert result["correlation"] == [None, 0.5, 0.8]
    assert result["role"] == [1, 2, 2]


def test_a_table_across_has_its_own_addresses_and_settings():
    result = Read("Budget|900\nOrder cost|5\n\nSKU|a|b\nPrice|1|n/a\nAnnual demand|3|4")
    assert result.error.startswith('Data!C5: Unit price is "n/a".')
    assert (result.settings.budget, result.settings.order_cost) == (900, 5)


def test_products_that_look_like_totals_are_kept():
    rows = "a|1|10|1\nb|2|20|2\nc|3|30|3\nTotal Quartz 5W30|7|11|2"
    assert read(f"{HEADER}\n{rows}")["component"] == ["a", "b", "c", "Total Quartz 5W30"]


def test_a_name_with_no_values_stays_a_component():
    assert read(f"{HEADER}\n{ROWS}\nC3")["unit_price"] == [2.5, 4, None]


def test_a_first_row_of_bad_values_is_not_taken_for_the_header():
    assert len(Read(f"{HEADER}\nZ9|n/a|tbd|?\n{ROWS}").said("error")) == 3


def test_names_stay_as_written_and_rows_without_one_are_named():
    result = read("SKU|Price\n'00123|1\n=1+1|1\n7|1\n|1\n Cafe\u0301 |1")
    assert result["component"] == ["00123", "=1+1", "7", "Row 5", "Café"]


def test_a_range_keeps_its_place_and_may_trail_blank_rows():
    rows = [("SKU", "Price"), (None, CellError("#REF!")), ("b", 1.0), *[(None, None)] * 50]
    result = Read(Grid("Sheet1", rows, top=4, left=2))
    assert result["component"] == ["Row 6", "b"]
    assert result.error.startswith("Sheet1!D6: Unit price is the error #REF!.")


def test_an_unquoted_separator_in_a_row_is_an_error():
    result = Read(csv("SKU,Annual demand,Price\na,1,200,5\nb,7,6"))
    assert result.error.startswith("data.csv!A2: This row has 4 fields, but the header has 3.")


def test_a_second_table_under_the_first_is_an_error():
    errors = Read(f"{HEADER}\n{ROWS}\n\nSKU|Annual demand|Price\nC3|5|6").said("error")
    assert errors == ["Data!A5: A second table starts here. Move it to a sheet of its own."]


@pytest.mark.parametrize(
    ("text", "words"),
    [(HEADER, "no components"), ("Foo|Prise\n1|2", 'Did you mean "Unit price"'), ("", "No table")],
)
def test_no_table(text, words):
    with pytest.raises(InputError, match=words) as refusal:
        Read(text)
    assert refusal.value.messages[0].where == "Data!A1"


def test_the_sheet_is_found_among_notes_and_results():
    results = Grid("Policy", [[RESULTS_MARK], *sheet(f"{HEADER}\n{ROWS}").rows])
    result = read(sheet("Notes\nPrice|in euros", "Read me"), results, f"{HEADER}\n{ROWS}")
    assert (result.reading.table_sheet, result.reading.input_sheets) == ("Data", ["Data"])


def test_two_sheets_that_could_hold_the_components():
    north, south = sheet(f"{HEADER}\n{ROWS}", "North"), sheet(f"{HEADER}\nz|1|1|1", "South")
    with pytest.raises(InputError, match='"North" and "South" could each'):
        Read(north, south)
    assert read(north, south, sheet="south")["component"] == ["z"]
    assert read(north, south, active_sheet="South")["component"] == ["z"]
    assert read(north, south, sheet("Sheet|South", "Settings"))["component"] == ["z"]
    with pytest.raises(InputError, match='Did you mean "South"'):
        Read(north, south, sheet="Sout")


def test_core_messages_are_given_their_cells():
    text = "Budget|5\n\nSKU|Price|Demand (per week)|Jan-24|Feb-24\na|1|2|3|4\n\nb|1|2|3|4"
    locate = read(text, overrides={"order_cost": "3"}).reading.locate
    expected = {
        ("unit_price", 1): "Data!B6",
        ("annual_demand", 0): "Data!C4",
        ("shortage_cost", 1): "Data!A6",
        ("shortage_cost", None): "Data!A3",
        ("history", 1): "Data!D6",
        ("budget", None): "Data!B1",
        ("order_cost", None): "--order-cost",
        ("space_limit", None): None,
    }
    assert {place: locate(Message("error", "", *place)).where for place in expected} == expected


def test_the_example_template(tmp_path):
    write_template(tmp_path / "example.xlsx", example=True)
    result = read(*read_file(tmp_path / "example.xlsx"))
    assert result.reading.messages == []
    assert result["holding_cost"] == [6, 0.7, 0.4]
    assert (result.settings.budget, result.settings.confidence) == (150_000, 0.9031)
    assert (result.settings.period, result.settings.lead_time_unit, result.history) == (None,) * 3


def test_the_blank_template_and_then_filled(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    components, settings, history, *others = read_file(tmp_path / "blank.xlsx")
    with pytest.raises(InputError, match="no components"):
        Read(components, settings, history, *others)
    components = Grid("Components", [*components.rows, ["a", 2.0, None, None, 3.0]])
    issues = [["a", "2024-01-01", 4.0], ["a", "2024-02-01", 5.0]]
    result = read(components, settings, Grid("History", [*history.rows, *issues]), *others)
    assert (result["lead_time"], result.settings.lead_time_unit) == ([3], None)
    assert (result.history, result.settings.whole_units) == ([[4, 5]], True)


def test_a_range_may_take_in_the_templates_help_rows(tmp_path):
    write_template(tmp_path / "example.xlsx", example=True)
    rows = read_file(tmp_path / "example.xlsx")[0].rows
    result = read(Grid("Range", rows[1:]))
    assert (result["unit_price"], result.reading.messages) == ([150, 3, 2], [])
