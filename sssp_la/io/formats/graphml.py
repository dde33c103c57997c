"""Read GraphML files. A graph that is nested in a node or an edge joins the main graph."""

from ..edges import Edges
from ..source import Content
from ..tables.columns import Request
from .documents import Attribute, Document
from .xml_stream import Attributes, XmlReader

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
#: The attributes of a node that may name it. Of these, the earliest that the file declares counts.
_NAMES = "name", "label"


def read_graphml(content: Content, request: Request) -> Edges:
    return _Reader(content).read().as_edges(request)


class _Reader(XmlReader):
    FORM, ROOT = "GraphML", "graphml"
    TAGS = "key", "default", "graph", "node", "edge", "hyperedge", "port", "data"
    FOREIGN_TAGS = ("EdgeLabel",)

    def __init__(self, content: Content) -> None:
        super().__init__(content)
        #: By the id of each key that edges may use, its attribute and whether it is Boolean.
        self._edge_keys: dict[str, tuple[Attribute, bool]] = {}
        #: The name of each key that may name a node, and the one that does.
        self._node_keys: dict[str, str] = {}
        self._name_key: str | None = None
        self._declared: set[str] = set()
        self._key = ""
        #: For each open graph, whether its edges are directed unless they say otherwise.
        self._directed: list[bool] = []
        #: The keys that nodes have used, and the default of each key that is for all elements.
        self._used_by_nodes: set[str] = set()
        self._general_defaults: dict[str, str | None] = {}
        #: For each open element that can hold data: an edge's number, a node's id, or None.
        self._owners: list[int | str | None] = [None]

    def open_key(self, given: Attributes) -> None:
        self._declared.add(key := given["id"])
        self._key, owner = key, given.get("for", "all")
        name, kind = given.get("attr.name", key), given.get("attr.type", "string")
        if owner in ("edge", "all") and "yfiles.type" not in given:
            attribute = self.document.attribute(name)
            attribute.is_real |= kind in ("float", "double")
            self._edge_keys[key] = attribute, kind == "boolean"
            if owner == "all":
                self._general_defaults[key] = None
        if owner in ("node", "all") and name in _NAMES:
            self._node_keys[name] = key
            self._name_key = next(self._node_keys[k] for k in _NAMES if k in self._node_keys)

    def open_default(self, _: Attributes) -> None:
        self.text = [] if self._key in self._edge_keys else None

    def close_default(self) -> None:
        if self.text is not None and self._key in self._general_defaults:
            self._general_defaults[self._key] = self._edge_value()
        elif self.text is not None:
            self._edge_keys[self._key][0].default = self._edge_value()

    def read(self) -> Document:
        """A key for all elements gives the edges its default, unless only nodes have used it."""
        document = super().read()
        for key, default in self._general_defaults.items():
            attribute = self._edge_keys[key][0]
            if attribute.default is None and (attribute.values or key not in self._used_by_nodes):
                attribute.default = default
        return document

    def open_graph(self, given: Attributes) -> None:
        self.graphs += not self._directed
        inherited = "directed" if self._directed and self._directed[-1] else "undirected"
        self._directed.append(given.get("edgedefault", inherited) == "directed")
        self._owners.append(None)

    def close_graph(self) -> None:
        self._directed.pop()
        self._owners.pop()

    def open_node(self, given: Attributes) -> None:
        is_wanted = self.graphs == 1
        if is_wanted:
            self.document.add_node(given["id"])
        self._owners.append(given["id"] if is_wanted else None)

    def open_edge(self, given: Attributes) -> None:
        if self.graphs != 1 or not self._directed:
            raise self.error("this edge is not in the first graph; keep one graph in the file")
        is_directed = self._directed[-1]
        if "directed" in given:
            if (word := given["directed"].strip().lower()) not in _TRUTH:
                raise self.error(f"directed must be true or false; got {word!r}")
            is_directed = _TRUTH[word]
        self._owners.append(
            self.document.add_edge(given["source"], given["target"], not is_directed)
        )

    def open_hyperedge(self, _: Attributes) -> None:
        raise self.error("a hyperedge is not an edge of a graph; replace it by ordinary edges")

    def open_port(self, _: Attributes) -> None:
        self._owners.append(None)

    def close_node(self) -> None:
        self._owners.pop()

    close_edge = close_port = close_node

    def open_data(self, given: Attributes) -> None:
        self._key, owner = (key := given["key"]), self._owners[-1]
        if type(owner) is int and key not in self._declared:
            raise self.error(f"the key {key!r} is not declared; add its <key> above the graph")
        if type(owner) is str:
            self._used_by_nodes.add(key)
        is_wanted = key in self._edge_keys if type(owner) is int else key == self._name_key
        self.text = [] if is_wanted and owner is not None else None

    def close_data(self) -> None:
        if self.text is None:
            return
        if isinstance(owner := self._owners[-1], int):
            self._edge_keys[self._key][0].set(owner, self._edge_value())
        else:
            self.document.names[owner], self.text = "".join(self.text), None

    def open_EdgeLabel(self, _: Attributes) -> None:
        """yEd keeps the label of an edge inside its data for drawing."""
        if type(self._owners[-1]) is int:
            self.text = []

    def close_EdgeLabel(self) -> None:
        owner = self._owners[-1]
        if isinstance(owner, int) and self.text is not None:
            if label := "".join(self.text).strip():
                self.document.attribute("label").set(owner, label)
            self.text = None

    def _edge_value(self) -> str:
        """The text that has been collected. A Boolean 1 must not pass for a number."""
        value, self.text = "".join(self.text or ()), None
        return (
            str(_TRUTH.get(value.strip().lower(), value))
            if self._edge_keys[self._key][1]
            else value
        )
