"""The arguments of a search, its result, its trace and its statistics."""
