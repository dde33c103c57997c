"""The constants that trade one cost against another. None of them can change a distance.

Each comment ends with a workload and two numbers. They are the time of that workload with the
constant divided by 4 and with the constant multiplied by 4, as multiples of its time with the value
below. They come from `python -m sssp_la.bench.sensitivity DATA` on two cores of an AMD EPYC. A
difference of up to about 0.15 can be noise. Two numbers near 1 mean that the exact value matters
little for that workload. docs/performance.md describes the graphs, and "junctions" are the vertices
of `generators.road`.
"""

# Pushing and pulling

#: GraphBLAS starts another thread for each this many entries.
#: Δ-stepping on kron at scale 18: 0.95 and 1.16.
WORK_PER_THREAD = 16_384
#: A push that costs fewer edges runs without a mask, which would take a pass over all vertices.
#: Δ-stepping on kron at scale 18: 1.03 and 1.01.
LARGE_FRONTIER = 32_768
#: The cost of finding the edges of one vertex in a push, in pushed edges.
#: ρ-stepping on kron at scale 18: 1.02 and 0.98.
PUSH_ROW_COST = 6
#: The cost of one edge in a sweep, which is a pull without a mask, in pushed edges.
#: ρ-stepping on kron at scale 18: 1.25 and 0.94.
SWEEP_EDGE_COST = 0.22
#: The cost of one vertex in a sweep, in pushed edges.
#: ρ-stepping on kron at scale 18: 1.07 and 1.03.
SWEEP_ROW_COST = 0.7
#: The cost of pulling one edge, in pushed edges.
#: Δ-stepping on kron at scale 18: 0.96 and 1.05.
PULL_EDGE_COST = 0.4
#: The cost of visiting one vertex in a pull, in pushed edges.
#: Δ-stepping on kron at scale 18: 0.95 and 0.93.
PULL_ROW_COST = 2.5
#: The cost of preparing a pull's mask and frontier, for each vertex of the graph, in pushed edges.
#: EIC on kron at scale 18: 0.97 and 1.06.
PULL_SETUP_COST = 0.35
#: A Boolean pull leaves each vertex at its first hit, so it costs about as much as pushing this
#: share of the edges that are left.
#: DAWN on kron at scale 18: 0.98 and 1.32.
BOOLEAN_PULL_SHARE = 1 / 4
#: Above this many edges, Δ-stepping may read A in place of a copy that holds only the heavy edges.
#: Δ-stepping on kron at scale 18: 0.99 and 1.00.
STAND_IN_EDGES = 1 << 20
#: The edges of small frontiers are counted for about this many vertices at a time.
#: Δ*-stepping on NY: 1.01 and 1.02.
COUNTING_BATCH = 16_384

# Queues

#: A sample of the keys is large enough once this many of them are among those that are wanted.
#: ρ-stepping on kron at scale 18: 0.98 and 0.96.
SAMPLED_RANK = 64
#: A queue that holds this share of the vertices changes from a list to a full array.
#: ρ-stepping on kron at scale 18: 1.01 and 0.96.
DENSE_QUEUE_SHARE = 1 / 16
#: The fixed cost of a pop from a tournament tree, in keys read from an array.
#: ρ-stepping with ρ = 16 on kron at scale 16: 0.99 and 1.02.
TOURNAMENT_POP_COST = 10_000
#: The cost of each vertex in such a pop, in the same unit.
#: ρ-stepping with ρ = 16 on kron at scale 16: 1.01 and 0.98.
TOURNAMENT_VERTEX_COST = 500
#: A paced queue lets each round read this many edges for a second time.
#: Δ*-stepping on NY: 0.96 and 1.10.
PACE_WASTE_A_ROUND = 350
#: It also allows this share of the round's useful work.
#: Δ*-stepping on NY: 0.91 and 0.94.
PACE_WASTE_SHARE = 1 / 24
#: While its step is steady, a paced queue measures one batch of rounds and then skips this many.
#: Δ*-stepping on NY: 0.88 and 1.22.
PACE_REST = 7
#: A step with fewer vertices than this is hardly quicker.
#: A first Δ-stepping on kron at scale 18: 1.00 and 1.01.
SMALLEST_STEP = 64

# Default parameters

#: Emptying one more bucket costs as much as making this many more edges light.
#: A first Δ-stepping on kron at scale 18: 0.99 and 1.01.
BUCKET_COST = 4000
#: On a shallow graph, the default Δ leaves an average vertex this many light edges.
#: A first Δ-stepping on kron at scale 18: 1.30 and 1.46.
LIGHT_EDGES = 5
#: On a deep graph, the default Δ is this many typical weights.
#: A first Δ-stepping on NY: 1.70 and 0.95.
DEEP_DELTA_WEIGHTS = 10
#: The ρ from which a paced queue starts.
#: ρ-stepping on kron at scale 18: 0.95 and 1.26.
DEFAULT_RHO = 256
#: A greater ρ that the user gives is reached by doubling from this value.
#: ρ-stepping with ρ = 16,384 on kron at scale 18: 0.94 and 1.20.
FIRST_RHO = 1024
#: After this many windows, each window of EIC takes at least a quarter of the queue.
#: EIC on two separate graphs with hubs: 0.88 and 2.18.
EIC_WINDOWS = 24

# The automatic choice for one source

#: Below this many edges, the fixed cost of a round outweighs its work, whatever the graph's shape.
#: First searches of kron at scales 8 to 12: 1.06 and 0.91.
SMALL_GRAPH_EDGES = 20_000
#: From this many edges on, repeated searches of a shallow graph repay EIC's weight bands.
#: Repeated searches of kron at scales 12 to 16: 1.05 and 1.02.
EIC_FROM_EDGES = 1 << 18
#: The choice of method is judged again after this many products.
#: First searches of NY and of a long line: 0.96 and 1.34.
JUDGE_EVERY = 32
#: The fixed cost of a round, in edges scanned.
#: First searches of NY and of a long line: 0.93 and 1.07.
ROUND_COST = 1000
#: A search changes to elimination once it has cost this much for each edge of the graph, in the
#: same unit.
#: First searches of NY and of a long line: 0.87 and 2.11.
ELIMINATION_EDGE_COST = 32

# Elimination

#: A level is chosen from this share of the vertices, those that would add the fewest edges. The
#: larger value that was tried is 1.
#: A table of 128 sources on 50,000 junctions: 1.23 and 1.10.
CANDIDATE_SHARE = 0.5
#: The search for shortcuts that a detour beats may take this many steps for each edge.
#: A table of 128 sources on 50,000 junctions: 0.88 and 1.01.
DETOUR_STEPS = 16
#: Bellman-Ford relaxes the core in this many ranges of vertices, each of which sees the gains of
#: the others.
#: 512 sources on Enron-weighted: 1.01 and 1.26.
CORE_PARTS = 4

# The storage of `Searches`

#: Sparse rows become a full block once this share of the cells have entries.
#: All pairs of 50 to 800 junctions: 1.00 and 0.96.
FULL_TABLE_SHARE = 1 / 32
#: A product on a full block reads an entry this many times as fast as one on sparse rows.
#: All pairs of 50 to 800 junctions: 0.97 and 0.96.
BLOCK_SPEEDUP = 32
#: The extra fixed cost of a product on sparse rows, in entries of a block.
#: All pairs of 50 to 800 junctions: 1.00 and 1.00.
BLOCK_HEAD_START = 100_000
#: Bits that take no more than this many 64-bit words are used from the first level on.
#: Hops from 1,024 sources on Enron: 0.98 and 1.01.
FREE_WORDS = 1 << 20
#: The cost of pulling one edge on bits, in pushed edges.
#: Hops from 1,024 sources on Enron: 1.07 and 0.92.
BIT_PULL_EDGE_COST = 0.5
#: A block is divided into strips whose width is a multiple of this many searches.
#: 3,000 sources on rome99: 1.01 and 1.00.
STRIP_COLUMNS = 32
#: A strip is made to fit this many bytes if it can. The best value depends on the processor's
#: cache.
#: 3,000 sources on rome99: 2.07 and 0.82.
CACHE_BYTES = 1 << 21
#: Floyd-Warshall takes this many pivots together.
#: The closure of 1,000 points: 1.82 and 1.06.
PIVOT_BLOCK = 64
#: A symmetric product is worked out in bands of this many rows, each up to the diagonal.
#: The closure of 1,000 points: 1.07 and 1.18.
SYMMETRIC_BAND = 128
#: Trees are derived from a table for at least this many sources at a time.
#: 400 trees on 12,000 junctions: 1.12 and 0.98.
TREE_COLUMNS = 16

# The automatic choice for many sources

#: Under a cutoff, a block of sources is sized to reach about this many cells.
#: 10,000 sources with a cutoff on 50,000 junctions: 1.13 and 0.98.
SPARSE_BLOCK_CELLS = 1 << 18
#: Substitution takes this many sources at a time.
#: 512 sources on Enron-weighted: 1.01 and 1.07.
SWEPT_SOURCES = 512
#: A core with more edges is searched from each source alone, and not from all at once.
#: 512 sources on Enron-weighted: 12.78 and 1.08.
SWEPT_CORE_EDGES = 300_000
#: Up to this many vertices, any preparation costs more than it saves.
#: All pairs of 50 to 800 junctions: 1.01 and 1.60.
TINY_VERTICES = 256
#: A larger graph is not prepared either, if Bellman-Ford on a full block would read fewer entries
#: than this in as many rounds as the graph has levels. The value is lower than integer weights
#: would repay, because a block of floats is slower.
#: 10 to 160 sources on 400 to 3,000 junctions: 1.25 and 0.67.
UNPREPARED_ENTRIES = 30_000_000
#: The number of sources that repays working in blocks.
#: 4 and 16 sources with a cutoff on Enron: 1.04 and 0.98.
SEVERAL_SOURCES = 8
#: The number of sources that repays Johnson's reweighting.
#: 1 to 8 sources on 20,000 junctions with negative weights: 0.98 and 1.52.
JOHNSON_SOURCES = 3
#: Floyd-Warshall takes n³ steps, and the other methods take this many for each source and edge.
#: All pairs of 600 vertices with 18,000 to 120,000 edges: 0.76 and 1.16.
TABLE_EDGE_COST = 8
#: The number of sources that repays elimination on a deep graph.
#: 8 to 64 sources on 50,000 junctions: 1.04 and 1.10.
ELIMINATION_SOURCES = 20
#: The same on a shallow graph. It is cautious, because many such graphs do not shrink.
#: 64 and 256 sources on Enron-weighted: 0.62 and 3.09.
SHALLOW_ELIMINATION_SOURCES = 128

# Measures

#: Brandes's algorithm by levels takes at least this many sources at a time, so that a product on a
#: block reads each edge for several sources.
#: 512 sources on Enron: 1.23 and 1.32.
BRANDES_SOURCES = 16
#: Otherwise a block of Brandes's algorithm has about this many pairs of a source and a vertex.
#: 800 sources on rome99: 1.87 and 1.22.
BRANDES_CELLS = 1 << 18
