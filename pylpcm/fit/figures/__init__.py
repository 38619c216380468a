"""The plots of a fit. Importing any module here loads matplotlib."""
