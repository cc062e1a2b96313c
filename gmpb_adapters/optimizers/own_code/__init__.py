"""The user's own code: which it is, how it is imported, its digest, and how it travels to a worker.

The digest only tells versions apart. No name, seed or score depends on it, and what it cannot see is left to
the replay (`execution/replay.py`). Changing what it covers has users make their runs again.
"""
