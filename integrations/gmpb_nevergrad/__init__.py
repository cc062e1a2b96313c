"""GMPB for nevergrad. Import these names from `gmpb_adapters.nevergrad`."""
