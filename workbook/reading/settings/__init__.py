"""Settings from sheets, ranges and flags."""
