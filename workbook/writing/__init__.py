"""Sheets and tables to files, written whole or not at all."""
