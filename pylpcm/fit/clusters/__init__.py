"""Tables that describe the clusters, and that compare them with others."""
