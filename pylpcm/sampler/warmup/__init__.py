"""The stages of burn-in, and what is adapted after each."""
