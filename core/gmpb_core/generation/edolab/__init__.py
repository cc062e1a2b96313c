"""The random numbers of EDOLAB, the GMPB authors' platform, in the order in which it draws them.

This is an independent implementation. docs/competition.md says what has been verified.
"""
