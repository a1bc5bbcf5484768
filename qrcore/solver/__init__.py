"""Lagrangian relaxation and branch and bound over the limits that the rows share."""
