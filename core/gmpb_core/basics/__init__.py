"""Types and checks that every other folder uses."""
