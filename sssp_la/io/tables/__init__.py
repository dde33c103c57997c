"""Text tables: how a table divides into cells, and what its columns mean."""
