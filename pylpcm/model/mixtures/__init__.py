"""The priors on positions. Each is a mixture of spherical normal clusters."""
