"""The user's own code: which it is, how it is imported, its digest, and how it travels to a worker.

The digest only tells versions apart. No name, seed or score depends on it. A change to what it covers makes
users repeat their runs.
"""
