"""What the commands say on stderr."""

import sys


def tell(message: str) -> None:
    print(f"pylpcm: {message}", file=sys.stderr)
