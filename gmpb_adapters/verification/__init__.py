"""Checks of stored runs."""
