"""From a scenario and a seed to the sequence of environments."""
