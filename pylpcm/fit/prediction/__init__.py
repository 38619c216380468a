"""Expected values, simulated networks and goodness of fit."""
