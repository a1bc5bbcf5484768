"""From the columns and settings as given to a problem, or to errors."""
