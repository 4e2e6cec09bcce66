"""An XML file's elements, to edit in place. All else keeps its bytes: layout, comments and namespaces.

The tree is the one that the readers take. Where an element lies in the bytes is looked up only when the file
is written, and only on the way to an edit.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from xml.etree.ElementTree import Element, SubElement

from levelot.formats._source import Source
from levelot.formats._write_back._exact_text import exact_codec
from levelot.formats._xml import declared_encoding, parse_xml

_NO_TAG = rb"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>"
_ATTRIBUTES = rb"""(?:[^>"']++|"[^"]*+"|'[^']*+')*+"""
# Whatever leads up to a start tag, that tag with its name, and the end of an element that holds only text.
_NEXT_ELEMENT = re.compile(
    rb"(?:[^<]++|%s|<![^>]*+>)*+(<([^\s/>]++)%s>)((?<=/>)|[^<]*+</[^>]*+>)?" % (_NO_TAG, _ATTRIBUTES),
    re.DOTALL,
)
_NIL = re.compile(rb"""\s+[\w.-]+:nil\s*=\s*["'][^"']*["']""")
_INDENT = re.compile(rb"(\r?\n|\r)[ \t]*\Z")

# Given an element's name and those of two of its fields: whether the first field has to follow the second.
FieldOrder = Callable[[str, str, str], bool]


class XmlText:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.root = parse_xml(source)
        self.comes_after: FieldOrder = lambda parent, field, other: False
        # Each element that was edited, with the children that it has in the file.
        self._edited: dict[Element, list[Element]] = {}

    def put(self, parent: Element, name: str, value: str | None) -> None:
        """Set a field, or with None remove it."""
        child = parent.find(name)
        if child is None:
            if value is not None:
                self.add(parent, name).text = value
        elif value is None:
            self.remove(parent, child)
        elif (child.text or "").strip() != value:
            self._touch(child)
            child.text = value

    def add(self, parent: Element, name: str, values: Mapping[str, str] | None = None) -> Element:
        """A new element, after any others of its name. `values` are its fields, in order."""
        element = Element(name)
        for field, value in (values or {}).items():
            SubElement(element, field).text = value
        self._touch(parent)
        parent.insert(self._place_for(name, parent), element)
        return element

    def _place_for(self, name: str, parent: Element) -> int:
        for place in reversed(range(len(parent))):
            if parent[place].tag == name:
                return place + 1
        later = (n for n, other in enumerate(parent) if self.comes_after(parent.tag, other.tag, name))
        return next(later, len(parent))

    def remove(self, parent: Element, child: Element) -> None:
        self._touch(parent)
        parent.remove(child)
        child.clear()

    def _touch(self, element: Element) -> None:
        if element not in self._edited:
            self._edited[element] = list(element)

    def content(self) -> bytes:
        data = self._source.data
        codec = exact_codec(data, self._source.encoding, declared_encoding(data))
        if codec == "utf-8":
            return _Splicing(data, self._edited).written(self.root)
        return _Splicing(data.decode(codec).encode(), self._edited).written(self.root).decode().encode(codec)


class _Splicing:
    """The file's bytes, in UTF-8, with the edits in place. What is new is plain ASCII."""

    def __init__(self, data: bytes, edited: Mapping[Element, list[Element]]) -> None:
        self._data, self._edited = data, edited
        self._out = io.BytesIO()
        self._prefix = ""

    def written(self, root: Element) -> bytes:
        found, end = next(self._elements(0, 1))
        self._prefix = "".join(found[2].decode().rpartition(":")[:2])
        self._write(root, found, end, b"")
        self._out.write(self._data[end:])
        return self._out.getvalue()

    def _elements(self, position: int, count: int) -> Iterator[tuple[re.Match[bytes], int]]:
        """So many elements that follow each other, each with where it ends."""
        for _ in range(count):
            found = _NEXT_ELEMENT.match(self._data, position)
            assert found is not None
            position = found.end() if found.lastindex == 3 else self._end_of(found[2], found.end())
            yield found, position

    def _end_of(self, name: bytes, position: int) -> int:
        depth = 1
        for tag in _tags_called(name).finditer(self._data, position):
            if tag[1] is not None and not tag[0].endswith(b"/>"):
                depth += -1 if tag[1] else 1
            if not depth:
                break
        return tag.end()

    def _write(self, element: Element, found: re.Match[bytes], end: int, outer_indent: bytes) -> None:
        data, write = self._data, self._out.write
        if self._edited.keys().isdisjoint(element.iter()):
            write(memoryview(data)[found.start() : end])
            return
        lead, opening = data[found.start() : found.start(1)], found[1]
        if opening != b"<%s>" % found[2]:
            opening = _NIL.sub(b"", re.sub(rb"\s*/>\Z", b">", opening))
        write(lead + opening)
        in_file = self._edited.get(element, element)
        if not len(in_file) and not len(element):
            write(b"%s</%s>" % (_ascii(_escaped(element)), found[2]))
            return

        places = dict(zip(in_file, self._elements(found.end(1), len(in_file)), strict=True))
        indent = _indent(lead)
        if places:
            first = places[in_file[0]][0]
            inner = _indent(data[first.start() : first.start(1)])
            closing = data[places[in_file[-1]][1] : end]
        else:
            inner, closing = _deeper(indent, outer_indent), b"%s</%s>" % (indent, found[2])
        indents = inner.decode(), _deeper(inner, indent)[len(inner) :].decode()
        for child in element:
            if child in places:
                self._write(child, *places[child], indent)
            else:
                write(_ascii(self._markup(child, *indents)))
        write(closing)

    def _markup(self, element: Element, indent: str, step: str) -> str:
        name = self._prefix + element.tag
        if not len(element):
            return f"{indent}<{name}>{_escaped(element)}</{name}>"
        children = "".join([self._markup(child, indent + step, step) for child in element])
        return f"{indent}<{name}>{children}{indent}</{name}>"


@cache
def _tags_called(name: bytes) -> re.Pattern[bytes]:
    """Group 1 is the slash of an end tag. It is None for what only looks like a tag, in a comment say."""
    return re.compile(rb"%s|<(/?)%s(?=[\s/>])%s>" % (_NO_TAG, re.escape(name), _ATTRIBUTES), re.DOTALL)


def _indent(lead: bytes) -> bytes:
    return found[0] if (found := _INDENT.search(lead)) else b""


def _deeper(indent: bytes, outer_indent: bytes) -> bytes:
    """One more of the step that leads from the outer indent to this one."""
    return indent + indent.removeprefix(outer_indent).lstrip(b"\r\n")


def _escaped(element: Element) -> str:
    return (element.text or "").replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "xmlcharrefreplace")
