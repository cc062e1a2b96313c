"""From an optimizer, a scenario and a seed to a `RunResult`."""
