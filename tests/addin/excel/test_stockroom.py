"""The order list, the forecast and the sheet of columns, from the Solve button."""
