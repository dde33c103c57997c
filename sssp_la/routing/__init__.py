"""Routes between many pairs, trees from many sources, and totals and loads along them.

The package is not called `routes`, because importing it would then hide `sssp_la.routes`.
"""
