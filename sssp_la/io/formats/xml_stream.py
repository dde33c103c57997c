"""Parse an XML file in a single pass with Expat, the parser that comes with Python."""

from collections.abc import Callable
from typing import Any, ClassVar
from xml.parsers import expat

from ...errors import GraphFormatError, LimitError
from .. import limits
from ..source import Content
from .documents import Document

Attributes = dict[str, str]
_TOO_MUCH_EXPANSION = "amplification"


class XmlReader:
    """The base class of the readers of GraphML and GEXF.

    For each tag in `TAGS`, the parser calls the subclass's methods `open_TAG(attributes)` and
    `close_TAG()`.

    An element is used only if it has no namespace, the namespace of the root, or a namespace that
    contains the format's name. Other elements are ignored, because programs such as yEd put their
    own elements for drawing in their own namespaces.
    """

    FORM: ClassVar[str]
    ROOT: ClassVar[str]
    TAGS: ClassVar[tuple[str, ...]]
    #: Tags that are used whatever their namespace is.
    FOREIGN_TAGS: ClassVar[tuple[str, ...]] = ()

    def __init__(self, content: Content) -> None:
        self.document, self._content = Document(self.FORM, content.name), content
        #: While this is a list, it receives the pieces of text that the parser finds.
        self.text: list[str] | None = None
        #: For each tag that has occurred, the functions to call at its start and at its end.
        self._openers: dict[str, Callable[[Attributes], None]] = {}
        self._closers: dict[str, Callable[[], None]] = {}
        self._namespace: str | None = None
        #: How many graphs have begun that are not inside another. The subclass counts them.
        self.graphs = 0
        self._parser = expat.ParserCreate(namespace_separator=" ")
        #: How many more characters a file with a DOCTYPE may expand to.
        self._room = limits.room_to_expand(len(content.data))

    def read(self) -> Document:
        parser, data = self._parser, self._content.data
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._opened, self._closed
        parser.CharacterDataHandler = self._found_text
        parser.StartDoctypeDeclHandler, parser.EntityDeclHandler = self._count, self._check_entity
        parser.ExternalEntityRefHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(data.lstrip(), True)
        except (expat.ExpatError, LookupError, UnicodeError) as cause:
            if isinstance(cause, KeyError):
                raise self.error(f"an element lacks its attribute {cause}") from None
            if _TOO_MUCH_EXPANSION in str(cause):
                raise self._too_large() from None
            raise self.document.error(f"cannot read this {self.FORM}: {cause}") from None
        except ValueError as cause:
            if isinstance(cause, GraphFormatError):
                raise
            raise self.document.error(f"cannot read this {self.FORM}: {cause}") from None
        finally:  # The handlers refer to this reader, which would make a reference cycle.
            self._openers, self._closers = {}, {}
            del self._parser
        if not self.graphs:
            raise self.document.error(f"this {self.FORM} has no <graph> element")
        return self.document

    def error(self, cause: str) -> GraphFormatError:
        return self.document.error(cause, line=self._parser.CurrentLineNumber)

    def _opened(self, tag: str, attributes: Attributes) -> None:
        (self._openers.get(tag) or self._look_up(tag))(attributes)

    def _closed(self, tag: str) -> None:
        if (closer := self._closers.get(tag)) is not None:
            closer()

    def _found_text(self, text: str) -> None:
        if self.text is not None:
            self.text.append(text)

    def _look_up(self, tag: str) -> Callable[[Attributes], None]:
        namespace, _, name = tag.rpartition(" ")
        if self._namespace is None:
            if name != self.ROOT:
                raise self.error(f"this is not {self.FORM}, since its root is not <{self.ROOT}>")
            self._namespace = namespace
        is_own = namespace in ("", self._namespace) or self.ROOT in namespace
        is_known = (is_own and name in self.TAGS) or name in self.FOREIGN_TAGS
        self._openers[tag] = getattr(self, f"open_{name}") if is_known else lambda _: None
        if is_known and hasattr(self, f"close_{name}"):
            self._closers[tag] = getattr(self, f"close_{name}")
        return self._openers[tag]

    def _refuse_entity(self, *_: Any) -> int:
        raise self.error("an entity refers to another file, which is not read; write it out")

    def _count(self, *_: Any) -> None:
        """Count what the parser delivers, since a DOCTYPE can make that far more than the file."""

        def spend(characters: int) -> None:
            self._room -= characters
            if self._room < 0:
                raise self._too_large()

        def opened(tag: str, attributes: Attributes) -> None:
            spend(len(tag) + sum(map(len, attributes)) + sum(map(len, attributes.values())))
            self._opened(tag, attributes)

        def found_text(text: str) -> None:
            spend(len(text))
            self._found_text(text)

        self._parser.StartElementHandler, self._parser.CharacterDataHandler = opened, found_text

    def _check_entity(self, name: str, is_parameter: bool, value: str | None, *_: Any) -> None:
        """Within one attribute, nested entities would expand before anything could be counted."""
        if value and "&" in value:
            raise LimitError(f"{self._content.name}: its XML entities nest; write them out")

    def _too_large(self) -> LimitError:
        return LimitError(
            f"{self._content.name}: its DOCTYPE makes it expand past the limit; write out its "
            "entities and default attributes"
        )
