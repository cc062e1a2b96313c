"""The Generalized Moving Peaks Benchmark: landscape, clock and score, free of any optimizer framework."""

from gmpb_core import migrations as migrations
