"""What a study is: its optimizers, scenarios and seeds, its file, and their checks."""
