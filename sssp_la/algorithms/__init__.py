"""One file for each algorithm, written in the public names of `sssp_la.algebra`."""
