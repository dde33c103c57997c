"""Deciding which algorithm runs: the table of methods, the automatic choice, and `prepare`."""
