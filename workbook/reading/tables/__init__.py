"""Finding the sheet, the header and the data rows of a table."""
