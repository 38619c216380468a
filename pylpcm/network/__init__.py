"""Networks, and how to get one from an object or a file."""

from pylpcm.network.convert import as_network
from pylpcm.network.network import Network
from pylpcm.network.readers import read_network

__all__ = ["Network", "as_network", "read_network"]
