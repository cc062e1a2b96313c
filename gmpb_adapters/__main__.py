"""`python -m gmpb_adapters` is the `gmpb` command."""

import sys
from pathlib import Path

from gmpb_adapters.cli import main

if __name__ == "__main__":
    # `python -m` puts the working folder first, where any file could stand in for a library.
    if not sys.flags.safe_path and sys.path[0] == str(Path.cwd()) != str(Path(__file__).parents[1]):
        del sys.path[0]
    main()
