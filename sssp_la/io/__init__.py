"""Files to edge arrays, and results to files."""
