"""The one table of methods, the automatic choice among them, and `prepare`."""
