"""Lee and Lee's example as a range, and its optimum as SLSQP finds it."""

HEADINGS = (
    *("Component", "Role", "Order cost", "Unit price", "Annual demand", "Holding cost"),
    *("Shortage cost", "Lead-time demand", "Lead-time demand SD", "Correlation", "Service cost"),
)
TABLE = (
    HEADINGS,
    ("Base unit", "necessary", 700.0, 150.0, 10000.0, 6.0, 8.0, 300.0, 40.0, None, 4000.0),
    ("Option 1", "optional", 40.0, 3.0, 4000.0, 0.7, 1.0, 100.0, 15.0, 0.5, 200.0),
    ("Option 2", "optional", 20.0, 2.0, 6000.0, 0.4, 0.7, 170.0, 20.0, 0.8, 150.0),
)
BUDGET, CONFIDENCE = 150_000.0, 0.9031

ORDER_QUANTITIES = [860.8488, 580.8961, 648.4510]
REORDER_POINTS = [341.6682, 121.5984, 202.7671]
TOTAL_COST = 1_536_069.39
UNLIMITED_ORDER_QUANTITIES = [1547.19, 682.54, 779.98]


def changed(row, heading, value):
    rows = [list(each) for each in TABLE]
    rows[row][HEADINGS.index(heading)] = value
    return tuple(map(tuple, rows))


def column(table, heading):
    return [row[table[0].index(heading)] for row in table[1:]]
