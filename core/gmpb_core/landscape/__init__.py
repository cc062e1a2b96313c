"""One environment: its values, its format, and the parts of an error in it."""
