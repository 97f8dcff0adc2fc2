"""The keys of SemiPD's format, and how it spells values. Their meaning never changes."""

import re
from typing import NamedTuple

from semipd_core.formats.common.foreign import Attribute, Attributes

FORMAT_VERSION = 3
PREFIX = "semipd_"


class GraphmlKey(NamedTuple):
    """One of SemiPD's attributes: its name, its type, and the version of the format that added it.

    A graph is written in the oldest version that has all its keys, so that older releases open it.
    """

    name: str
    kind: str = "string"
    version: int = 1

    def take(self, attributes: Attributes) -> Attribute:
        """Remove the attribute from those of other tools. An absent one has no values."""
        return attributes.pop(self.name, None) or Attribute(self.name)

    def take_text(self, attributes: Attributes) -> str:
        """Likewise for an attribute of the graph, which has one value or none."""
        return self.take(attributes).values.get(None, "")


VERSION = GraphmlKey("semipd_version", "int")
NAME = GraphmlKey("name")
METHOD = GraphmlKey("semipd_method")
PROOF = GraphmlKey("semipd_proof", version=2)
SYMMETRIC_PROOF = GraphmlKey("semipd_symmetric_proof", version=3)
EDGES_OMITTED = GraphmlKey("semipd_edges_omitted", "boolean")
ANSWER_HIDDEN = GraphmlKey("semipd_answer_hidden", "boolean")
IMPORTED_POSITIONS = GraphmlKey("semipd_imported_positions", "boolean")
TEXTS = GraphmlKey("semipd_texts", version=2)
DECORATIONS = GraphmlKey("semipd_decorations", version=3)
AXIS = GraphmlKey("semipd_axis", version=2)
PLAIN_LABELS = GraphmlKey("semipd_plain_labels", "boolean", 2)

LEFT = GraphmlKey("semipd_left", "double")
RIGHT = GraphmlKey("semipd_right", "double")
PAIR = GraphmlKey("semipd_pair", "int")
COLOUR = GraphmlKey("semipd_colour", "int")
MARKED = GraphmlKey("semipd_marked", "boolean")
MARKED_PAIRS = GraphmlKey("semipd_marked_pairs")
FORBIDDEN = GraphmlKey("semipd_forbidden", "boolean")
ARC_BENDS = GraphmlKey("semipd_arc_bends", version=2)
DECORATED = GraphmlKey("semipd_decorated", version=3)

BEND = GraphmlKey("semipd_bend", "double", 2)

# By the field of VertexStyle or EdgeStyle that each holds.
_KINDS = {"size": "double", "shape": "string", "fill": "string", "label_side": "string"}
VERTEX_STYLE = {part: GraphmlKey(PREFIX + part, kind, 2) for part, kind in _KINDS.items()}
DEFAULT_STYLE = {part: GraphmlKey(f"{PREFIX}default_{part}", k, 2) for part, k in _KINDS.items()}
EDGE_STYLE = {part: GraphmlKey(PREFIX + part, "boolean", 2) for part in ("dashed", "thick")}
EDGE_STYLE["label"] = EDGE_LABEL = GraphmlKey("semipd_edge_label", version=3)
NO_FILL = "none"

# The values of Drawing.source_format under which positions are in the canvas's own units.
CANVAS_SOURCES = ("", "semipd")

# An interval model can have far more edges than a file should list.
MAX_LISTED_OVERLAPS = 2_000_000

# Characters that XML 1.0 cannot hold at all are spelt _xHHHH_.
_CODES = "00(?:0[0-8BCEF]|1[0-9A-F]|5F)|D[89A-F][0-9A-F]{2}|FFF[EF]"
_SPELT = re.compile(f"_x({_CODES})_")
# An underscore is spelt too where the text after it could be taken for a code.
_SPECIAL = re.compile(f'[&<>"\x00-\x1f\x85\u2028\ud800-\udfff\ufffe\uffff]|_(?=x(?:{_CODES}))')
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {
    character: f"&#{ord(character)};" for character in "\t\n\r\x85\u2028"
}


def is_true(text: str) -> bool:
    """The value of a boolean key, also as igraph rewrites one."""
    return text.strip().lower() in ("true", "1", "1.0")


def escape(text: str) -> str:
    """``text`` as element content, or as an attribute value between double quotes."""
    return _SPECIAL.sub(lambda found: _REFERENCES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)


def restore(text: str) -> str:
    """Undo the ``_xHHHH_`` spelling in text that an XML parser has returned."""
    return _SPELT.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
