"""Pictures of graphs and of runs.

The figures take `ax=` and return it, and need matplotlib, which comes with the `viz` extra.
`step_through` needs nothing beyond the core install.
"""

from .charts import plot_final, plot_frontiers
from .comparisons import plot_comparison, plot_delta_sweep
from .figures import draw_graph, draw_matrix, draw_product, draw_split
from .player import Player, step_through

__all__ = [
    "Player",
    "draw_graph",
    "draw_matrix",
    "draw_product",
    "draw_split",
    "plot_comparison",
    "plot_delta_sweep",
    "plot_final",
    "plot_frontiers",
    "step_through",
]
