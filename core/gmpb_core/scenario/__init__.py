"""What is asked for: a scenario, its settings, the named ones, and their limits."""
