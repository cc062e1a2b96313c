"""Cooperative coevolution: variable grouping, the context vector, and stock optimizers as members."""
