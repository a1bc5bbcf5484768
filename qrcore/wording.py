"""Pieces of the text of messages and notes."""

import numpy as np

from qrcore.arrays import Mask, Texts


def counted(which: Mask | int, noun: str = "component") -> str:
    count = int(np.sum(which))
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def add_note(notes: Texts, rows: Mask, text: str) -> None:
    if rows.any():
        notes[rows] = [f"{note} {text}" if note else text for note in notes[rows].tolist()]
