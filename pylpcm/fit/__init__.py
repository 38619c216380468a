"""`ergmm()` and the Fit that it returns."""
