"""Digests that tell one version of an optimizer from another. Stored runs are named by them."""
