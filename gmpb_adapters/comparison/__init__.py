"""Choosing the runs to compare, and saying what qualifies their numbers."""
