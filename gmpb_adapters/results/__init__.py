"""Runs as data and as files: a result, what identifies it, and its folder. See docs/results.md."""
