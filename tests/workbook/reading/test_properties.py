import csv
import io
from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from qrcore.errors import InputError, Message
from tests.workbook.reading.helpers import read
from workbook.cells import UNCALCULATED, CellError, Grid
from workbook.files.text import read_text
from workbook.reading import understand
from workbook.run import run

# The separator, the decimal mark, the thousands mark and how money is written.
LOCALES = [
    (",", ".", "", "{}"), (",", ".", ",", "${}"), (";", ",", ".", "{} €"), (";", ",", "", "{}"),
    ("\t", ",", "\xa0", "{}"), (";", ".", "'", "CHF {}"), ("|", ".", ",", "£{}"),
    (",", ",", ".", "{}"),
]  # fmt: skip
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%G-W%V",
]
NAMES = st.text('abcXYZé0123456789-_ ,;"', min_size=1, max_size=8).map(lambda text: f"N{text}9")
RECORDS = st.lists(
    st.tuples(NAMES, st.integers(1, 10**8), st.lists(st.integers(0, 5000), min_size=6, max_size=6)),
    min_size=2,
    max_size=5,
    unique_by=lambda record: record[0],
)


def written(number, decimals, locale):
    return f"{number:,.{decimals}f}".translate({ord(","): locale[2], ord("."): locale[1]})


def saved(rows, locale, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=locale[0]).writerows(rows)
    return read_text("export.csv", text.getvalue().encode(encoding))[0]


@settings(max_examples=80)
@given(RECORDS, st.sampled_from(LOCALES), st.sampled_from(DATES), st.data())
def test_random_tables_read_back_the_same(records, locale, date_format, data):
    start = data.draw(st.dates(date(1995, 1, 1), date(2025, 1, 1)))
    if date_format == "%G-W%V":
        start = start.replace(month=min(start.month, 9), day=15)
    labels = [(start + timedelta(7 * week)).strftime(date_format) for week in range(6)]
    names, cents, demand = map(list, zip(*records, strict=True))
    columns = [
        [data.draw(st.sampled_from(["SKU", "item no.", "MATERIAL"])), *names],
        [
            data.draw(st.sampled_from(["Price", "unit_cost", "Cost price "])),
            *(locale[3].format(written(each / 100, 2, locale)) for each in cents),
        ],
        ["Lead time (days)", *(written(1.5 + at, 1, locale) for at in range(len(names)))],
        ["Supplier", *["Acme, Inc."] * len(names)],
    ]
    periods = [[labels[at], *(written(row[at], 0, locale) for row in demand)] for at in range(6)]
    columns = data.draw(st.permutations(columns)) + periods[:: data.draw(st.sampled_from([1, -1]))]
    rows = [[*row] for row in zip(*columns, strict=True)]
    if data.draw(st.booleans()):
        rows = columns
    elif data.draw(st.booleans()):
        rows.insert(2, [])
        rows.append(["Total" if column[1] == names[0] else "" for column in columns])
    above = data.draw(st.sampled_from([[], [["Stock report, May"], []], [["Plant", "North"], []]]))
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    result = read(saved([*above, *rows], locale, encoding))

    assert result["component"] == names
    assert result["unit_price"] == [each / 100 for each in cents]
    assert result["lead_time"] == [1.5 + at for at in range(len(names))]
    assert (result.history, result.settings.period) == (demand, "weeks")


@given(RECORDS, st.sampled_from(DATES[:-1]), st.randoms(use_true_random=False))
def test_a_shuffled_long_history_is_the_wide_one(records, date_format, random):
    days = [date(2023, 12, 11) + timedelta(7 * week) for week in range(6)]
    issues = [
        [name, day.strftime(date_format), float(quantity)]
        for at, (name, _, demand) in enumerate(records)
        for day, quantity in zip(days, demand, strict=True)
        if quantity or at == 0 or day == days[0]
    ]
    random.shuffle(issues)
    items = Grid("Items", [["SKU", "Price"], *([name, 1.0] for name, _, _ in records)])
    result = read(items, history=[Grid("Issues", [["Item", "Date", "Qty"], *issues])])
    assert result.history == [demand for _, _, demand in records]


WORDS = [
    "SKU", "Price", "Demand", "Demand SD", "SD", "Lead time (days)", "Lead time", "Holding rate",
    "Date", "Month", "Year", "Day", "Qty", "Role", "Price unit", "LT unit", "Currency", "Budget",
    "Period", "Column", "Sheet", "History sheet", "a=Price", "Total", "Jan-24", "Feb-24", "W1",
    "W2", "Q1", "Q2", "P1", "2024", "01/02/2024", "13/02/2024", "31/12", "9999-12-31", "1,234",
    "1.5", "5%", "2 weeks", "-", "", " ", "a", "b", "1, 2", "necessary", "weeks", "(€)",
]  # fmt: skip
CELLS = st.one_of(
    st.sampled_from(WORDS),
    st.sampled_from(WORDS),
    st.sampled_from(
        [None, 0.0, 1.0, 2.0, 3.0, 2023.0, 45292.0, True, CellError("#N/A"), UNCALCULATED]
    ),
    st.one_of(
        st.floats(), st.integers(), st.text(max_size=6), st.datetimes(), st.times(), st.timedeltas()
    ),
)
HEADERS = st.sampled_from(
    [
        [],
        ["SKU", "Price"],
        ["SKU", "Date", "Qty"],
        ["SKU", "Price", "W1", "W2"],
        ["Price", "Lead time"],
    ]
)
ROWS = st.builds(
    lambda header, rows: [header + rows[0], *rows[1:]],
    HEADERS,
    st.lists(st.lists(CELLS, max_size=6), min_size=1, max_size=6),
)


@settings(max_examples=150)
@given(ROWS, ROWS, st.sampled_from(["History", "Settings", "Other"]), CELLS)
def test_arbitrary_cells_give_a_reading_or_a_message(rows, more, name, flag):
    try:
        reading = understand([Grid("Data", rows), Grid(name, more)], overrides={"lead_time": flag})
    except InputError as refusal:
        assert refusal.messages[0].where
    else:
        assert all(message.where for message in reading.messages)
        assert reading.locate(Message("error", "", "unit_price", len(reading.components) - 1)).where


NAMED = st.sampled_from(["a", "a", "b", "Total a", None])
DAYS = st.sampled_from(["2024-01-01", "2024-02-01", "2024-02-13", "2024-05-30", "2024-02", None])
AMOUNTS = st.one_of(st.sampled_from([0.0, 1.0, 2.0, -3.0, 50.0, "no", None]), CELLS)
FURTHER = st.builds(
    lambda names, rows: [["SKU", "Date", *names], *map(list, rows)],
    st.lists(
        st.sampled_from(
            [
                "Qty",
                "Qty",
                "Cost",
                "Site",
                "Supplier",
                "In stock",
                "Forecast",
                "On hand",
                "Amount",
                "Due W+1",
                "2024-03",
                "x",
            ]
        ),
        min_size=1,
        max_size=3,
    ),
    st.lists(st.tuples(NAMED, DAYS, AMOUNTS, AMOUNTS, AMOUNTS), max_size=7),
)
ROLES = st.sampled_from(["grids", "history", "in_stock", "open_orders", "joins"])
PERIODS = st.sampled_from([None, "weeks", "months"])


@settings(max_examples=150)
@given(st.dictionaries(ROLES, FURTHER, min_size=1, max_size=3), PERIODS)
def test_any_further_tables_give_an_account_and_messages_with_their_cells(tables, period):
    items = [["SKU", "Price", "2024-01", "2024-02"], ["a", 1.0, 2.0, 3.0], ["b", 1.0, 2.0, 3.0]]
    files = {role: [Grid(role, rows)] for role, rows in ({"grids": items} | tables).items()}
    files["joins"] = [files["joins"]] if "joins" in files else []
    outcome = run("check", **files, overrides={"period": period})
    assert outcome.account is not None and bool(outcome.errors) != outcome.succeeded
    assert all(message.where for message in (outcome.reading or outcome).messages)
