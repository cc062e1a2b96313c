"""The files and environment variables that the user's code reads: recording them, and looking at them again.

docs/identity.md says what counts as an input, and what cannot be seen.
"""
