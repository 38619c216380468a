"""Plain records of a run: each chain's state, the draws and the progress."""
