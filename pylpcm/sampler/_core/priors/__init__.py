"""The compiled side of the priors on positions."""
