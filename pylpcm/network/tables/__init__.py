"""Tables of ties, whether they come from a file, a DataFrame or R."""
