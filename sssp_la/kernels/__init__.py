"""How a product runs. Nothing in this package may change what a product gives.

The algebra decides what a statement means, and then calls a kernel from here:

    vectors      f @ A for one search; it pushes or pulls, as `direction` chooses
    rows         F @ A for many searches, on sparse rows
    blocks       F @ A for many searches, on a full block
    bits         F @ A for many breadth-first searches, with one bit for each source
    tables       a matrix with a row for each search, held in any of those three forms
    shares       a product whose matrix is divided among MPI ranks
    careful      a push for integer sums that could wrap around
    queues       a lazy priority queue, on the data structures in `queue_forms`
    raw          the calls into GraphBLAS's C library, in which all the products end
    loans        how those calls borrow NumPy's arrays
"""
