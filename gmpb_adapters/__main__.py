"""`python -m gmpb_adapters` is the `gmpb` command."""

from gmpb_adapters.cli import main

if __name__ == "__main__":
    main()
