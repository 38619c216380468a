"""Well-known networks that come with pylpcm. Please cite their sources if you use them."""

from pylpcm.datasets.catalogue import davis, dolphins, football, karate, lesmis, load, monks, names

__all__ = ["davis", "dolphins", "football", "karate", "lesmis", "load", "monks", "names"]
