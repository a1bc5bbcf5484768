"""The programs that the add-in starts: one for Windows and one for macOS."""
