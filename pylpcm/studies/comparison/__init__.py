"""The result of `compare`: a record, functions that take it, and the facade `Comparison`."""
