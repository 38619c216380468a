"""`ergmm()` and the Fit that it returns.

A `FitRecord` holds the result, the functions in the subpackages take that record, and `Fit` is
the facade through which users call them. Those functions never import the facade.
"""
