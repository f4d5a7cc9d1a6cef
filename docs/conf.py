"""The manual's Sphinx settings. ``make docs`` builds it, and fails on any warning."""

from importlib import metadata

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

project, author, release = "Orienteer", "The Orienteer authors", metadata.version("orienteer")
copyright = author
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme, html_title = "furo", "Orienteer"

lexers["csv"] = TextLexer()  # Pygments has none, and an unknown language fails the build
