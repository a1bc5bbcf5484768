"""What reading tells the user, and the cells that it points to."""
