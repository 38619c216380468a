"""`auto_ergmm`: choose a model from the network, say why, and fit it."""
