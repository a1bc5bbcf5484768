"""Matching headings to our columns, and reading their values."""
