"""Scripts that set pylpcm beside the paper and its peers."""
