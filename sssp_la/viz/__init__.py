"""Pictures of graphs and of runs.

`step_through` plays a traced run in a browser or a notebook, and needs only the core install. The
`draw_` and `plot_` functions make matplotlib figures, so they need the `viz` extra and raise
`MissingExtraError` without it. Each of them draws on the axes that are given as `ax`, or else on a
new figure, and returns those axes.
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
