"""The interfaces that let programs written for SciPy or NetworkX run on sssp_la.

Every `import networkx` also imports this package, so this file must not import anything.
"""
