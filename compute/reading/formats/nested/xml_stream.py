"""One streaming pass over XML, with the guards and messages that all XML formats share."""

import re
from abc import ABC, abstractmethod
from xml.parsers import expat

from largesse.compute.reading.content import UnpackedFile
from largesse.compute.reading.formats.declared import Declared
from largesse.compute.reading.sizes import require_nodes, require_records
from largesse.compute.support.errors import ReadError

DEEPEST = 200
TOO_DEEP = f"the XML is nested more than {DEEPEST} levels deep"

_CHUNK = 1 << 21
_CUT_SHORT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_ROOT = re.compile(r"(?s)(?:\s|<!--.*?-->|<[?!][^>]*+>)*+<(?:\w+:)?(\w+)")

Attributes = dict[str, str]


def root_tag(source: UnpackedFile) -> str | None:
    found = _ROOT.match(source.start)
    return found[1] if found else None


class XmlStream(ABC):
    """A format fills `graph` from `start` and `end`, and keeps `open_tags` within `DEEPEST`."""

    def __init__(self) -> None:
        self.graph = Declared()
        self.open_tags: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end

    @abstractmethod
    def start(self, tag: str, attributes: Attributes) -> None: ...

    @abstractmethod
    def end(self, tag: str) -> None: ...

    def parse(self, source: UnpackedFile) -> None:
        text = source.text.lstrip()
        # Nothing may come before an XML declaration, so move the blank lines behind it.
        if blank_lines := source.text.count("\n", 0, len(source.text) - len(text)):
            text = text.replace(">", ">" + "\n" * blank_lines, 1)
        try:
            for start in range(0, len(text), _CHUNK):
                self.parser.Parse(text[start : start + _CHUNK], False)
                require_nodes(len(self.graph.names))
                require_records(len(self.graph.sources), "ties")
                source.progress("Reading the file", 0.7 * start / len(text))
            self.parser.Parse("", True)
        except expat.ExpatError as error:
            line = f"{error.lineno:,}"
            if error.code in _CUT_SHORT:
                raise ReadError(f"The file is cut short: it ends at line {line}.") from error
            cause = expat.ErrorString(error.code)
            raise ReadError(f"Line {line} is not valid XML: {cause}.") from error

    def fail(self, problem: str) -> ReadError:
        return ReadError(f"Line {self.parser.CurrentLineNumber:,}: {problem}.")

    def doctype(self, name: str, system: str | None, public: str | None, subset: int) -> None:
        # Entities can only be declared here; expat never fetches an outside definition.
        if subset:
            raise self.fail("XML entities are not read, as they can expand without bound")
