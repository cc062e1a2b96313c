"""From finished runs to tables, tests, figures and exports; and pictures of landscapes."""
