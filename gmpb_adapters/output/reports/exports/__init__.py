"""Results in the formats of other tools. Each module makes text, and leaves the writing to its caller."""
