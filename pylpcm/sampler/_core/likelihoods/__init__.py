"""The log-likelihood and its gradient: exact, approximate, or cut up for threads."""
