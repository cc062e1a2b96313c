"""Charts of results and pictures of landscapes, as matplotlib figures."""
