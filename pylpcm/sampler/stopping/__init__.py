"""When a run may stop: its diagnostics, and its budgets of work and memory."""
