"""One cell, or a run of them, as text, numbers, units or choices."""
