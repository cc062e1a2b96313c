"""GMPB for pymoo. Import these names from `gmpb_adapters.pymoo`."""

from gmpb_pymoo import migrations as migrations
