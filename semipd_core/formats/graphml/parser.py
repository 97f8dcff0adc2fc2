"""One streaming pass over a GraphML document. Keys may come last, so data is resolved later."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder

from semipd_core.formats.common.collector import AttributedGraph
from semipd_core.formats.common.foreign import Attribute
from semipd_core.formats.common.xml_feed import REPLACED_CONTROLS, XmlFeed
from semipd_core.formats.errors import FormatError, excerpt
from semipd_core.formats.graphml import yed
from semipd_core.formats.streams import limits
from semipd_core.formats.streams.source import Source

# Values that have no key are filed under their name after this, which no key id can hold.
_KEYLESS = "\0"

_SIGNATURE = re.compile(r"(this file was )?(created|written|generated) (by|with)\b.*", re.I)
_STRUCTURAL = re.compile(r"id|source|target|directed|edgedefault|(source|target)port|parse\..*|"
                         r"yfiles\..*|xml(ns)?(:.*)?")  # fmt: skip
_DATA_SYNTAX = frozenset({"key", "id", "xml:space"})
_KEY_SYNTAX = re.compile(r"id|for|(attr\.)?(name|type)|xmlns|.*:.*|yfiles\..*")
_TRUE = ("true", "1", "yes")
_MARKUP_LOST = "Sizes, fonts and other markup are not kept ({} value(s))."
_ELEMENTS_LOST = {
    "hyperedge": "Left out {} hyperedge(s).",
    "port": "Ignored {} port(s); edges join the vertices themselves.",
    "locator": "Did not follow {} link(s) to another file.",
}


@dataclass
class KeyDeclaration:
    """A ``key`` element, which gives an attribute its name, type and default."""

    attributes: dict[str, str]
    default: str | None = None

    def fit(self, tag: str) -> int:
        """2 if the key is declared for this kind of element, 1 if for all, and 0 if for another."""
        return {tag: 2, "all": 1}.get(self.attributes.get("for", "all").strip().lower(), 0)


class RawGraph(AttributedGraph):
    """A top-level graph as the XML has it, with all that is nested in it."""

    def __init__(self) -> None:
        super().__init__()
        # The texts of the data elements, by the owner's tag, the key id and the owner.
        self.data: defaultdict[str, defaultdict[str, dict[Any, str]]]
        self.data = defaultdict(lambda: defaultdict(dict))


@lru_cache
def _local(name: str) -> str:
    """An XML name without its prefix."""
    return name.rpartition(":")[2]


class GraphmlParser:
    """Gathers the keys and graphs of a document, which it parses on construction.

    Attributes:
        keys: Every declaration of each key id.
        graphs: The top-level graphs.
        has_comments: Whether it has comments or descriptions of keys, which saving would lose.
    """

    def __init__(self, source: Source) -> None:
        self.keys: defaultdict[str, list[KeyDeclaration]] = defaultdict(list)
        self.graphs: list[RawGraph] = []
        self.has_comments = False
        self._outside = self._graph = RawGraph()  # takes what belongs to the whole document
        # The open elements: each one's tag, and the vertex, edge or key that it stands for.
        self._open: list[tuple[str, Any]] = []
        self._directed: list[bool] = []
        self._shared: dict[str, str] = {}
        # The value being read, and the XML inside it if there is any.
        self._key: str | None = None
        self._text: list[str] = []
        self._tree: TreeBuilder | None = None
        self._tree_depth = 0
        self._strays: set[str] = set()  # the texts between elements; mostly the same few blanks
        self._feed = XmlFeed()
        self._expat = self._feed.parser
        self._expat.StartElementHandler = self._start_root
        self._expat.EndElementHandler = self._end
        self._expat.CommentHandler = self._comment
        self._expat.CharacterDataHandler = self._strays.add
        try:
            self._outside.losses[REPLACED_CONTROLS] = self._feed.run(source)
        finally:
            # The handlers refer back to this object; without the cycle it is freed at once.
            del self._expat, self._feed
        strays = set(map(str.strip, self._strays)) - {""}
        self._outside.leave_out("different text(s) outside any <data>", len(strays))

    def resolve(self, graph: RawGraph) -> None:
        """Turn a graph's data into attributes, and give it the document's own data and losses."""
        foreign = graph.foreign
        by_tag = {"node": foreign.vertex, "edge": foreign.edge, "graph": foreign.graph}
        for tag, attributes in by_tag.items():
            for key in dict.fromkeys(chain(self.keys, graph.data[tag])):
                attribute = self._attribute(tag, key, graph.data[tag].get(key, {}))
                if attribute.values or attribute.default:
                    attributes.add(attribute)
        for key, values in self._outside.data["graph"].items():
            foreign.graph.add(self._attribute("graphml", key, dict(values)))
        graph.losses += self._outside.losses

    def _attribute(self, tag: str, key: str, values: dict[Any, str]) -> Attribute:
        """The attribute behind a key id, by best fit: ids get reused and ``for`` is often wrong."""
        if key not in self.keys:
            return Attribute(key.removeprefix(_KEYLESS), values)
        declared = max(self.keys[key], key=lambda declaration: declaration.fit(tag))
        given = declared.attributes
        name = (given.get("attr.name") or given.get("name") or "").strip() or key
        kind = (given.get("attr.type") or given.get("type") or "string").strip().lower()
        extras = {extra: text for extra, text in given.items() if not _KEY_SYNTAX.fullmatch(extra)}
        default = declared.default if declared.fit(tag) else None
        return Attribute(name, values, kind, default, key, extras)

    def _comment(self, text: str) -> None:
        self.has_comments |= not _SIGNATURE.fullmatch(text.strip())

    def _start_root(self, name: str, attributes: dict[str, str]) -> None:
        tag = _local(name).lower()
        if tag not in ("graphml", "graph"):
            cause = f"this XML is not GraphML: its root element is {excerpt(name)}"
            raise FormatError(cause, self._feed.line)
        self._expat.StartElementHandler = self._start
        self._open.append(("graphml", None))
        if tag == "graph":
            self._start("graph", attributes)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = _local(name)
        if self._key is not None:
            self._start_inside_value(tag, attributes)
            return
        if tag in ("data", "desc", "default"):
            is_data = tag == "data"
            if is_data and len(attributes) > 1 and not attributes.keys() <= _DATA_SYNTAX:
                self._graph.losses[_MARKUP_LOST] += 1
            self._key = attributes.get("key", "data").strip() if is_data else _KEYLESS + tag
            self._expat.CharacterDataHandler = self._text.append
            return
        owner: Any = None
        if tag == "edge":
            owner = self._start_edge(attributes)
        elif tag == "node":
            owner = self._graph.declare(self._required("node", "id", attributes))
            if len(attributes) > 1:
                self._keep_xml_attributes("node", owner, attributes)
        elif tag == "graph":
            tag = self._start_graph(attributes)
        elif tag == "key":
            owner = KeyDeclaration(attributes)
            self.keys[attributes.get("id", "").strip()].append(owner)
        elif tag in _ELEMENTS_LOST:
            self._graph.losses[_ELEMENTS_LOST[tag]] += 1
        elif tag != "endpoint":
            self._graph.leave_out("XML element(s) that GraphML does not define")
            tag, self._expat.CharacterDataHandler = "unknown", None  # Its text is part of it.
        self._open.append((tag, owner))
        if len(self._open) > limits.MAX_NESTING:
            limits.check_nesting(len(self._open), self._feed.line)

    def _start_graph(self, attributes: dict[str, str]) -> str:
        nested = bool(self._directed)
        direction = attributes.get("edgedefault", "").strip().lower()
        inherited = nested and self._directed[-1]
        self._directed.append(direction == "directed" if direction else inherited)
        if nested:
            tag, owner = self._open[-1]
            if tag == "node":
                self._graph.groups.add(owner)
            else:
                self._graph.losses["Flattened {} nested graph(s)."] += 1
            return "subgraph"
        self._graph = RawGraph()
        self.graphs.append(self._graph)
        self._graph.foreign.graph_id = attributes.get("id", "")
        self._keep_xml_attributes("graph", None, attributes)
        return "graph"

    def _required(self, tag: str, name: str, attributes: dict[str, str]) -> str:
        if not self._directed:
            raise FormatError(f"this <{tag}> is outside any <graph>", self._feed.line)
        if name not in attributes:
            raise FormatError(f"this <{tag}> has no {name}", self._feed.line)
        return attributes[name]

    def _start_edge(self, attributes: dict[str, str]) -> tuple[str, str] | None:
        graph = self._graph
        source = self._required("edge", "source", attributes)
        target = self._required("edge", "target", attributes)
        if not ((source.strip() and target.strip()) or {source, target} <= graph.declared.keys()):
            graph.losses["Skipped {} edge(s) with an empty end."] += 1
            return None
        edge = graph.add_edge(source, target)
        directed = self._directed[-1]
        if len(attributes) > 2:
            if edge and "id" in attributes:
                graph.foreign.edge_ids[edge] = attributes["id"]
            if len(attributes) > 2 + ("id" in attributes):
                # isDirect is Graph Online's spelling.
                if own := attributes.get("directed") or attributes.get("isDirect"):
                    directed = own.strip().lower() in _TRUE
                if edge:
                    self._keep_xml_attributes("edge", edge, attributes)
        graph.directed += directed
        return edge

    def _keep_xml_attributes(self, tag: str, owner: Any, attributes: dict[str, str]) -> None:
        for name, text in attributes.items():
            if not _STRUCTURAL.fullmatch(name):
                self._graph.data[tag][_KEYLESS + name][owner] = text

    def _start_inside_value(self, tag: str, attributes: dict[str, str]) -> None:
        if self._tree is None:
            self._tree = TreeBuilder()
            self._tree.start("data", {})
            self._expat.CharacterDataHandler = self._tree.data
        self._tree.start(tag, {_local(name): text for name, text in attributes.items()})
        self._tree_depth += 1
        limits.check_nesting(len(self._open) + self._tree_depth, self._feed.line)

    def _end(self, name: str) -> None:
        key, tree = self._key, self._tree
        if key is None:
            tag = self._open.pop()[0]
            if tag in ("graph", "subgraph"):
                self._directed.pop()
                if tag == "graph":
                    self._graph = self._outside
            elif tag == "unknown":
                self._expat.CharacterDataHandler = self._strays.add
        elif tree is not None and self._tree_depth:
            tree.end(_local(name))
            self._tree_depth -= 1
        else:
            self._expat.CharacterDataHandler = self._strays.add
            text = "".join(self._text)
            self._text.clear()
            self._key = self._tree = None
            if tree is None:
                self._keep_text(key, text)
            else:
                self._keep_markup(key, text, tree.end("data"))

    def _keep_text(self, key: str, text: str) -> None:
        """File a value under the element that is open."""
        tag, owner = self._open[-1]
        if tag in ("graph", "graphml") or (tag in ("node", "edge") and owner is not None):
            column = self._graph.data["graph" if tag == "graphml" else tag][key]
            if column.setdefault(owner, text) != text:
                self._graph.leave_out("further value(s) for a key that already had one")
        elif tag == "key" and key == _KEYLESS + "default":
            owner.default = text
        elif tag == "key":
            self.has_comments = True
        elif tag == "subgraph" and text.strip():
            self._graph.leave_out("value(s) of nested graphs")

    def _keep_markup(self, key: str, before: str, data: Element) -> None:
        """Keep the label, place, style or text of a value that is XML, with text ``before`` it."""
        tag, owner = self._open[-1]
        graph = self._graph
        label = yed.shown_label(data, self._shared) if tag in ("node", "edge") else ""
        centre = yed.shown_centre(data) if tag == "node" else None
        text = (before + "".join(data.itertext())).strip()
        for part, value in yed.shown_style(data, tag):
            self._keep_text(_KEYLESS + yed.DRAWN + part, value)
        if centre:
            graph.positions.setdefault(owner, centre)
        if label and tag == "node":
            graph.labels.setdefault(owner, label)
        elif label:
            self._keep_text(_KEYLESS + yed.DRAWN + "label", label)
        elif data[0].tag == "SharedData":
            self._shared = yed.shared_texts(data)
        elif not centre and text and (before.strip() or len(data[0]) == 0):
            # Text in a wrapper, such as <y:Json>, or with markup in it, such as <b>.
            self._keep_text(key, text)
        if tag != "graphml" or len(data[0]) or data[0].attrib:
            graph.losses[_MARKUP_LOST] += 1
