from io import BytesIO

from workbook.writing.text import write_csv


def test_text_is_quoted_and_cannot_run_while_numbers_keep_every_digit():
    file = BytesIO()
    marked = write_csv(file, [["=1+1", " +1", "-A", "@SUM(A1)", "00123", 'Ø 5"', -0.1 - 0.2]])
    assert marked == ["=1+1", " +1", "-A", "@SUM(A1)"]
    assert file.getvalue().decode() == (
        '\ufeff"\'=1+1","\' +1","\'-A","\'@SUM(A1)","00123","Ø 5""",-0.30000000000000004\r\n'
    )
