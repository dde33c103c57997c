"""How a product runs. Nothing in this package may change what a product gives.

The algebra decides what a statement means, and then calls a kernel from here:

    vectors      f @ A for one search; it pushes or pulls, as `direction` chooses
    rows         F @ A for many searches, on sparse rows
    blocks       F @ A for many searches, on a full block
    bits         F @ A for many breadth-first searches, with one bit for each source
    tables       a matrix with a row for each search, held in any of those three forms
    shares       a product whose matrix is divided among MPI ranks
    careful      pushes for sums that could wrap around or be rounded down
    queue_forms  the data structures behind a priority queue
    raw          the calls into GraphBLAS's C library, which all the kernels end in
"""
