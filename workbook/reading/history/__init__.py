"""Demand history, wide or long, on one timeline."""
