"""Questions about a graph or about an answer: shape, default parameters, parents, ties, cycles."""
