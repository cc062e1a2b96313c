"""Comparisons as their readers get them: the page, the terminal summary and the exports."""
