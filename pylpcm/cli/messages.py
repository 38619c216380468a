"""What the commands say on stderr."""

import sys


def in_shell_terms(text: str) -> str:
    """Advice on direction names Python's keywords; here the user needs the flags."""
    text = text.replace("loops=True to as_network", "--loops").replace("True to as_network", "True")
    return text.replace("directed=True", "--directed").replace("directed=False", "--undirected")


def tell(message: str) -> None:
    print(f"pylpcm: {in_shell_terms(message)}", file=sys.stderr)
