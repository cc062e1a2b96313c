"""Words for messages, warnings, and printing."""
