"""`python -m subsetlab` is the `subsetlab` command."""

import sys

from subsetlab.cli import main

if __name__ == "__main__":
    sys.exit(main())
