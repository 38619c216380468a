"""The Python side of the R package, which calls `answer` through reticulate. It is not public."""

from pylpcm.rpackage.service import PROTOCOL, answer

__all__ = ["PROTOCOL", "answer"]
