"""``make docs``: the API reference, from the docstrings. The argument is the folder to write it to."""

import sys
from pathlib import Path

import pdoc

import netfolio

# The package imports each name on first use, and pdoc looks only at those that are there.
vars(netfolio).update({name: getattr(netfolio, name) for name in netfolio.__all__})

pdoc.render.configure(docformat="numpy", show_source=False, footer_text=f"netfolio {netfolio.__version__}")
pdoc.pdoc("netfolio", "netfolio.paper", output_directory=Path(sys.argv[1]))
