"""Numbers only: indicators, summaries, tests, ranks and scores. Nothing here knows a label."""
