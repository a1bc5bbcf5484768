"""From the table and settings as given to an inventory that can be planned, or to errors."""
