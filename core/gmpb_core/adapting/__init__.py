"""What an optimizer needs in order to meet a change: detection, reactions and the log."""
