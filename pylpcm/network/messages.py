"""Wording shared by the errors and warnings about network data."""

from pylpcm.messages import count, examples, quote, warn

__all__ = ["count", "examples", "quote", "warn"]
