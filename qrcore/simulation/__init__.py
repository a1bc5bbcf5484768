"""Plays policies against demand, past or drawn."""
