"""Routes between many pairs, shortest-path trees from many sources, and sums along them.

`pairs` has `routes`, `trees` has `trees`, and `demand` has `read_trips`. docs/routes.md is their
guide. The package is not called `routes`, because importing it would then hide the function
`sssp_la.routes`.
"""
