"""DAWN's product on a GPU. These are the only kernels of our own, because GraphBLAS has none there.

`runtime` reaches the device, `rows` keeps a graph on it, and `arrays` holds the distances. The
kernels for one search are in `search_kernels`, and `search` launches them. `word_kernels` and
`words` do the same for many searches. Importing any of them needs the extra `cuda`.
"""
