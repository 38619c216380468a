"""Posterior means, point estimates and the BIC."""
