"""Sphinx's settings for the manual, which `make docs` builds."""

import re
from typing import Any

project = "pylpcm"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title, html_show_copyright = "furo", "pylpcm", False
myst_heading_anchors = 4
default_role = "code"
autodoc_member_order, autodoc_typehints = "bysource", "none"
napoleon_use_param, napoleon_use_ivar = False, True


def as_definitions(_app: Any, _what: str, _name: str, _obj: Any, _options: Any, lines: Any) -> None:
    """Rewrite a docstring's two aligned columns, of names and their meanings, as reST's list."""
    paragraphs = "\n".join(lines).split("\n\n")
    for k, paragraph in enumerate(paragraphs):
        if re.search(r"(?m)^\S.*?\S {2,}\S", paragraph):
            split = re.sub(r"(?m)^(\S.*?) {2,}", r"\1\n ", paragraph)
            paragraphs[k] = re.sub(r"(?m)^ +", "    ", split)
    lines[:] = "\n\n".join(paragraphs).split("\n")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", as_definitions, priority=400)
