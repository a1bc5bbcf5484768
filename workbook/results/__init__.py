"""From an outcome to cells.

`sheets.results_sheets` describes the results sheets in the terms of `layout`; `tables` has the
plain tables that formulas and CSV files hold; `document.as_json` is the JSON.
"""
