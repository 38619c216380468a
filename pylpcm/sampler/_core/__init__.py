"""The compiled sampler. Python validates; nothing here checks its input."""
