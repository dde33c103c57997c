"""The faces that SciPy and NetworkX programs see. `import networkx` runs this, so it is empty."""
