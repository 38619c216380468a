"""Latent position cluster models for networks."""
