"""``python -m netfolio``."""

import sys

from netfolio.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
