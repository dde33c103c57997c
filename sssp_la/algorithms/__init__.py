"""One file for each algorithm. `run` handles what they share."""
