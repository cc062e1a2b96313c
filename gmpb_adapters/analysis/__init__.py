"""Numbers only: selection, summaries, tests, ranks and caveats. Nothing here draws or writes."""
