"""All that depends on the size of a network or on its model, chosen once for each run."""
