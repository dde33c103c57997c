"""The code that the readers of GraphML, GEXF and GML share.

All three formats list nodes and edges that have named attributes. A reader adds the nodes and edges
to a `Document`. The `Document` then chooses the weights among the attributes, by the same rules as
among the columns of a table.
"""

from array import array
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from functools import partial
from itertools import islice

import numpy as np

from ...errors import GraphFormatError
from .. import limits
from ..doubts import warn
from ..edges import BACK, FORTH, Edges
from ..labels import label_array, number_names
from ..numerals import is_number, read_weights
from ..source import Content
from ..tables.columns import SAMPLE_ROWS, Heading, Request
from ..tables.names import holds_quantities
from ..text import Text

#: Attributes that programs add to an edge to identify or to draw it. They are never taken for the
#: weights unless the caller names them.
_NOT_DATA = {"id", "key", "networkx_key", "label", "start", "end", "Edge Id", "Edge Label"}


def differ(first: str, second: str) -> bool:
    """Whether two values differ by more than the spelling of a number."""
    try:
        return Decimal(first) != Decimal(second)
    except InvalidOperation:
        return first != second


@dataclass
class Attribute:
    """The values that one attribute has on the edges, as the text that the file contains."""

    #: The numbers of the edges that have a value, and those values.
    edges: array = field(default_factory=partial(array, "q"))
    values: list[str] = field(default_factory=list)
    default: str | None = None
    #: Whether the file declares the values to be floats, even if they are written as integers.
    is_real: bool = False
    #: Whether some edge has several different values, as an attribute that changes over time does.
    varies: bool = False

    def set(self, edge: int, value: str) -> None:
        if self.edges and self.edges[-1] == edge:
            self.varies |= differ(value, self.values[-1])
        else:
            self.edges.append(edge)
            self.values.append(value)

    def sample(self) -> list[str]:
        return [value.strip() for value in islice(self.values, SAMPLE_ROWS)] or [self.default or ""]

    def tokens(self, count: int, missing: str) -> list[str]:
        """Return a value for each of the `count` edges.

        An edge without a value gets the default, or `missing` if there is no default.
        """
        tokens = [(missing if self.default is None else self.default).strip()] * count
        for edge, value in zip(self.edges, self.values, strict=True):
            tokens[edge] = value.strip()
        return tokens


class Document:
    """The nodes, edges and attributes that a reader has found so far."""

    def __init__(self, form: str, name: str) -> None:
        self.form, self.error = form, partial(GraphFormatError, file=name)
        self._text = Text(Content(b"", name))
        #: The number of each node's id, in the order in which the ids first occur.
        self.nodes: dict[Hashable, int] = {}
        #: For the nodes that have one, another name by which the caller may refer to them.
        self.names: dict[Hashable, str] = {}
        self.attributes: dict[str, Attribute] = {}
        self._ends, self._goes_both_ways = array("q"), array("b")

    def __len__(self) -> int:
        return len(self._goes_both_ways)

    def add_node(self, node: Hashable) -> int:
        return self.nodes.setdefault(node, len(self.nodes))

    def add_edge(self, source: Hashable, target: Hashable, goes_both_ways: bool) -> int:
        """Add an edge, and return its number. Its ends need not have been added as nodes."""
        nodes = self.nodes
        self._ends.append(nodes.setdefault(source, len(nodes)))
        self._ends.append(nodes.setdefault(target, len(nodes)))
        self._goes_both_ways.append(goes_both_ways)
        return len(self._goes_both_ways) - 1

    def attribute(self, name: str) -> Attribute:
        return self.attributes.get(name) or self.attributes.setdefault(name, Attribute())

    def as_edges(self, request: Request, vertices: list[Hashable] | None = None) -> Edges:
        """Return the links, with the weights that `request` asks for.

        `vertices` gives the label of each node. By default the labels are the ids of the nodes.
        """
        request.refuse_columns(f"{self._text.name} is {self.form}", "weight")
        limits.check_size(len(self.nodes), len(self), self._text.name)
        labels, position = _labels(list(self.nodes) if vertices is None else vertices)
        tails, heads = position[np.array(self._ends, np.int64)].reshape(-1, 2).T
        edges = Edges(len(labels), tails, heads, None, labels, aliases=self._aliases(position))
        edges = edges.noted(format=self.form)
        both = np.array(self._goes_both_ways, bool)
        if both.all():
            edges = replace(edges, directed=False)
        elif both.any():
            ways = (FORTH + BACK * (both & (tails != heads))).astype(np.int8)
            edges = replace(edges, ways=ways).noted(direction="each edge in its own direction")
        return self._with_attributes(edges, request) if len(self) else edges

    def _aliases(self, position: np.ndarray) -> dict[Hashable, int] | None:
        """Map each node's name to its position. A name that is not unique is left out."""
        counts = Counter(self.names.values())
        counts.update(map(str, self.nodes) if self.names else ())
        named = {node: name for node, name in self.names.items() if counts[name] == 1}
        return {name: position.item(self.nodes[node]) for node, name in named.items()} or None

    def _with_attributes(self, edges: Edges, request: Request) -> Edges:
        present = {k: a for k, a in self.attributes.items() if a.values or a.default is not None}
        found = [name for name in present if name not in _NOT_DATA or name == request.weight]
        samples = [present[name].sample() for name in found]
        k = Heading(found, samples, self.error).choose_weight(request)
        chosen = None if k is None else found[k]
        if request.weight is ...:
            chosen = self._unless_doubtful(chosen)
        edges = edges.noted(*(repr(name) for name in found if name != chosen))
        if chosen is not None:
            edges = replace(edges, weights=self._weights(chosen, edges)).noted(weight=repr(chosen))
        columns: dict[Hashable, np.ndarray] = {}
        for name in found:
            numbers = edges.weights if name == chosen else self._numbers(name)
            if numbers is not None and not name == chosen == "weight":
                columns[name] = numbers
        return replace(edges, columns=columns)

    def _unless_doubtful(self, chosen: str | None) -> str | None:
        """Warn if the file seems to hold weights that will not be used."""
        if chosen is not None and self.attributes[chosen].varies:
            cause = (
                f"{chosen!r} has several values on one edge, so every edge counts as 1; export one "
                "moment in time, choose another attribute with weight, or give weight=None"
            )
            warn(str(self.error(cause)))
            return None
        for name in ("label", "Edge Label") if chosen is None else ():
            if name in self.attributes and holds_quantities(self.attributes[name].sample()):
                cause = (
                    "every edge counts as 1, but the labels of the edges are numbers; give "
                    f'weight="{name}" if they are the weights, or else weight=None'
                )
                warn(str(self.error(cause)))
        return chosen

    def _weights(self, name: str, edges: Edges) -> np.ndarray:
        attribute = self.attributes[name]
        if attribute.varies:
            raise self.error(f"{name!r} has several values on one edge; keep one of them")
        tokens = attribute.tokens(len(self), "1" if name.casefold() == "weight" else "")
        try:
            return self._read(attribute, tokens)
        except GraphFormatError as fault:
            k = fault.line or 0
            u, v = np.asarray(edges.labels)[[edges.tails[k], edges.heads[k]]].tolist()
            raise self.error(
                f"in {name!r} of the edge from '{u}' to '{v}', {fault.cause}"
            ) from None

    def _numbers(self, name: str) -> np.ndarray | None:
        """The values with NaN for those that are missing, or None if they are not all numbers."""
        attribute = self.attributes[name]
        if attribute.varies or not all(is_number(cell) for cell in attribute.sample() if cell):
            return None
        tokens = attribute.tokens(len(self), "")
        is_gap = np.array([token.lower() in ("", "nan") for token in tokens])
        try:
            numbers = self._read(
                attribute, np.where(is_gap, "0", np.array(tokens, object)).tolist()
            )
        except GraphFormatError:
            return None
        return (
            None if is_gap.all() else np.where(is_gap, np.nan, numbers) if is_gap.any() else numbers
        )

    def _read(self, attribute: Attribute, tokens: list[str]) -> np.ndarray:
        kind = "real" if attribute.is_real else "any"
        return read_weights(self._text, tokens, range(len(tokens)), kind)  # type: ignore[arg-type]


def _labels(vertices: list[Hashable]) -> tuple[np.ndarray, np.ndarray]:
    """The labels and each vertex's position. Ids that are all plain integers become integers."""
    written = list(map(str, vertices))
    labels, position = number_names(written)
    if list(map(str, labels[position].tolist())) != written:
        return label_array(vertices), np.arange(len(vertices))
    return labels, position
