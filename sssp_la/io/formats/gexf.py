"""Read GEXF files of any version.

A graph that changes over time is read with every edge that exists at any time.
"""

from ..doubts import warn
from ..edges import Edges
from ..source import Content
from ..tables.columns import Request
from .documents import Attribute, differ
from .xml_stream import Attributes, XmlReader

#: Whether an edge of each type goes both ways.
_BOTH_WAYS = {"directed": False, "undirected": True, "mutual": True}


def read_gexf(content: Content, request: Request) -> Edges:
    document = (reader := _Reader(content)).read()
    if reader.has_hidden_weights and request.weight is ...:
        cause = (
            "some weights change over time, but only each edge's fixed weight is used; export one "
            'moment in time, or give weight="weight" to accept that'
        )
        warn(str(document.error(cause)))
    return document.as_edges(request)


class _Reader(XmlReader):
    FORM, ROOT = "GEXF", "gexf"
    TAGS = "graph", "attributes", "attribute", "default", "node", "edge", "attvalue"

    def __init__(self, content: Content) -> None:
        super().__init__(content)
        self._usual_type = "undirected"
        #: By the id of each attribute of the edges, that attribute and whether it is Boolean.
        self._declared: dict[str, tuple[Attribute, bool]] = {}
        self._declares_edges, self._latest = False, Attribute()
        #: The number of the open edge, and whether it has a weight of its own.
        self._edge: int | None = None
        self._has_weight = False
        #: Whether some edge has another weight in an `attvalue`, beside its own.
        self.has_hidden_weights = False
        self._weight = self.document.attribute("weight")
        self._weight.is_real = True

    def open_graph(self, given: Attributes) -> None:
        self._usual_type = given.get("defaultedgetype", "undirected")
        self.graphs += 1

    def open_attributes(self, given: Attributes) -> None:
        self._declares_edges = given.get("class") == "edge"

    def open_attribute(self, given: Attributes) -> None:
        if self._declares_edges:
            key, kind = given["id"], given.get("type", "string").lower()
            title = "weight" if key == "weight" else given.get("title", key)
            self._latest = self.document.attribute(title)
            self._latest.is_real |= kind in ("float", "double", "bigdecimal")
            self._declared[key] = self._latest, kind == "boolean"

    def open_default(self, _: Attributes) -> None:
        self.text = [] if self._declares_edges else None

    def close_default(self) -> None:
        if self.text is not None:
            self._latest.default, self.text = "".join(self.text), None

    def open_node(self, given: Attributes) -> None:
        self.document.add_node(node := given["id"])
        if given.get("label", node) != node:
            self.document.names[node] = given["label"]

    def open_edge(self, given: Attributes) -> None:
        if self.graphs != 1:
            raise self.error("this edge is not in the first graph; keep one graph in the file")
        if (both := _BOTH_WAYS.get((kind := given.get("type", self._usual_type)).lower())) is None:
            raise self.error(f"an edge is directed, undirected or mutual; got {kind!r}")
        self._edge = edge = self.document.add_edge(given["source"], given["target"], both)
        self._has_weight = "weight" in given
        if self._has_weight:
            self._weight.set(edge, given["weight"])
        if "label" in given:
            self.document.attribute("label").set(edge, given["label"])

    def close_edge(self) -> None:
        self._edge = None

    def open_attvalue(self, given: Attributes) -> None:
        if self._edge is None:
            return
        key, value = given["for"] if "for" in given else given["id"], given["value"]
        attribute, is_boolean = self._declared.get(key) or (self.document.attribute(key), False)
        if attribute is self._weight and self._has_weight:
            self.has_hidden_weights |= differ(value, attribute.values[-1])
        else:
            attribute.set(self._edge, f"Boolean {value}" if is_boolean else value)
