"""Networks, and how to get one from an object or a file."""

from pylpcm.network.convert import as_network
from pylpcm.network.network import Network

__all__ = ["Network", "as_network"]
