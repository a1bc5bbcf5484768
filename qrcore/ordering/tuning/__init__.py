"""Tunes the shortage cost that is planned with, by replaying the user's own past."""
