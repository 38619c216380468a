"""Fits and checkpoints in files. docs/format.md describes the format."""
