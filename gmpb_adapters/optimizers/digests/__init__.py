"""What tells one optimizer object from another: the user's code, and the settings of a configured one.

Stored runs are named by these texts and digests, so no edit may alter what any of them gives.
"""
