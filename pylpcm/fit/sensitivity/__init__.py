"""How the posterior of G changes under other priors."""
