"""R's formula syntax, read into a tree of terms. Nothing in a formula is ever run as code."""

from pylpcm.formula.evaluate import evaluate
from pylpcm.formula.nodes import Formula, Term
from pylpcm.formula.parser import parse

__all__ = ["Formula", "Term", "evaluate", "parse"]
