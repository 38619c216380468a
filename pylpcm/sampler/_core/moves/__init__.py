"""One file for each move."""
