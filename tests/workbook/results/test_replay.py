from tests.workbook.results.cases import sheet_of, values_in, words_of


def test_replay_charts_each_policy_and_says_when_it_only_simulated():
    sheet = sheet_of("replay", "Replay")
    policies = [row[0] for row in values_in(sheet, sheet.charts[0].source)[1:]]
    assert policies == ["Plan", "Textbook", "Current"]
    assert "first 24 periods of the history and scored on the last 12" in words_of(sheet)
    assert "the arithmetic, not the assumptions" in words_of(sheet_of("simulated replay", "Replay"))
