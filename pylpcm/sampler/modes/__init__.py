"""Finds the modes of the layout, and plans the jumps by which chains weigh them."""
