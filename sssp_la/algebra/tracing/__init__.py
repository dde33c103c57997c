"""Records what a search does, for its trace and its progress bar."""
