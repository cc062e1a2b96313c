"""GMPB for pymoo. Import these names from `gmpb_adapters.pymoo`."""
