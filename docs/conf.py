"""Sphinx settings for `make docs`."""

import sys
from pathlib import Path

import pysyn

sys.path.insert(0, str(Path(__file__).parent))

project = "pysyn"
author = copyright = "The pysyn developers"
release = pysyn.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "_site"]
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = myst_dmath_allow_digits = False
myst_heading_anchors = 3
smartquotes = False  # It would turn the "--" of an option into a dash.

default_role = "code"  # Docstrings put names between single backticks.
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"pysyn {release}"
html_math_renderer = "svg"
html_static_path = ["_site/static"]
html_css_files = ["pysyn.css"]
html_show_sourcelink = html_copy_source = False
