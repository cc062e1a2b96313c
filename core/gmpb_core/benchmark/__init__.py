"""The clock and the score."""
