"""Runs as data: a result, what identifies it, and what the library has noted about it."""
