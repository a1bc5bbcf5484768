from qrcore.errors import Message
from workbook.results.grouping import grouped, sheet_and_cell


def bad_price(row, text="n/a"):
    return Message(
        "error", f'Unit price is "{text}". Enter a number.', "unit_price", where=f"Parts!B{row}"
    )


def test_a_few_like_messages_stay_apart():
    messages = [bad_price(2), bad_price(3, "tbc")]
    assert [group.text for group in grouped(messages)] == [each.text for each in messages]


def test_many_like_messages_become_one_that_lists_their_cells():
    other = Message("error", "Lead time is -1. Enter a number.", "lead_time", where="Parts!C9")
    messages = [bad_price(row, f"x{row}") for row in [*range(2, 12), 15, *range(98, 102)]]
    prices, lead_time = grouped([*messages, other])
    assert prices.first.where == "Parts!B2"
    assert (
        prices.text
        == 'Unit price is "x2". Enter a number. 14 more like this: B3:B11, B15, B98:B101'
    )
    assert lead_time.messages == [other]


def test_scattered_cells_are_cut_short():
    (group,) = grouped(bad_price(row) for row in range(2, 4000, 2))
    assert "1,998 more like this: B4, B6" in group.text
    assert len(group.text) < 200


def test_only_a_cell_can_be_linked_to():
    assert sheet_and_cell("Look! Parts!AB12:AD12") == ("Look! Parts", "AB12")
    assert sheet_and_cell("--budget") is None
    assert sheet_and_cell(None) is None
