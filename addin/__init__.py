"""The ways in: formulas, ribbon, command line and installer. No public Python interface."""
