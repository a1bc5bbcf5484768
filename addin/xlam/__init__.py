"""Builds the add-in file from the text in `vba/`, the formulas' declarations and xlwings' VBA."""
