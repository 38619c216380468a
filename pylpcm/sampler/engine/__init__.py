"""Building compiled chains, and running them on threads."""
