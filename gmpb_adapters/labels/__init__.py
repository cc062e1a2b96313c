"""The names under which readers see optimizers and scenarios."""
