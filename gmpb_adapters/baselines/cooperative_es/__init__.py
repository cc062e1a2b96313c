"""`baseline:cooperative-es`: an evolution strategy on each peak of each group of variables.

Positions and lengths are shares of the width of the box. docs/baselines.md describes the method.
"""
