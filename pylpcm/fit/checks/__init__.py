"""Whether the model fits the network, and if not what to try."""
