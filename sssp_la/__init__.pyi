# The public names. `_lazy.py` reads this list, and so do type checkers.

from . import algebra as algebra
from . import csgraph as csgraph
from . import generators as generators
from . import viz as viz
from .algebra import closure as closure
from .algebra.nearest import k_rho as k_rho
from .algorithms.bellman_ford import bellman_ford as bellman_ford
from .algorithms.dawn import dawn as dawn
from .algorithms.delta_star_stepping import delta_star_stepping as delta_star_stepping
from .algorithms.delta_stepping import delta_stepping as delta_stepping
from .algorithms.dijkstra import dijkstra as dijkstra
from .algorithms.eic import eic as eic
from .algorithms.radius_stepping import radius_stepping as radius_stepping
from .algorithms.rho_stepping import rho_stepping as rho_stepping
from .algorithms.sp1 import sp1 as sp1
from .algorithms.sp2 import sp2 as sp2
from .algorithms.stepping import stepping as stepping
from .checks import certify as certify
from .checks import verify as verify
from .elimination.factorization import Factorization as Factorization
from .elimination.factorization import factorize as factorize
from .elimination.factorization import load_factorization as load_factorization
from .errors import DistanceOverflowError as DistanceOverflowError
from .errors import GraphFormatError as GraphFormatError
from .errors import InvalidGraphError as InvalidGraphError
from .errors import LimitError as LimitError
from .errors import MissingExtraError as MissingExtraError
from .errors import NegativeCycleError as NegativeCycleError
from .errors import NegativeWeightError as NegativeWeightError
from .errors import NoPathError as NoPathError
from .errors import ParameterError as ParameterError
from .errors import SSSPError as SSSPError
from .errors import VertexError as VertexError
from .graph import Graph as Graph
from .graph import example_graph as example_graph
from .graph import read_graph as read_graph
from .graph import write_graph as write_graph
from .many import distance_matrix as distance_matrix
from .many import iter_distances as iter_distances
from .many import pair_distances as pair_distances
from .planning.auto import prepare as prepare
from .planning.auto import shortest_paths as shortest_paths
from .planning.streaming import iter_fixed as iter_fixed
from .results.paths import ShortestPaths as ShortestPaths

__version__: str
