"""What the headings of a table's columns mean.

To teach the reader a word, add it to the set of its meaning, in lower case and without accents:
:data:`START`, :data:`END` or :data:`LENGTH` for intervals, :data:`SOURCE` or :data:`TARGET` for
edges, :data:`NAME` for the names of intervals. A word that only marks its row as headings goes
into ``_VOCABULARY``.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

# Only so many headings, and so many characters of each, are looked at: a row can be huge.
_MOST = 200
_LONGEST = 200


def _set(spaced: str) -> frozenset[str]:
    return frozenset(spaced.split())


# English first, then German, French, Spanish, Portuguese, Italian and Dutch.
START = _set(
    "start starts started starting begin begins beginning left lo low lower min minimum onset "
    "open opens opened arrival arrive arrives checkin born birth earliest hired release dtstart "
    "enter entry anfang beginn links anreise ankunft geboren debut gauche arrivee inicio "
    "izquierda inizio"
)
END = _set(
    "end ends ended ending finish finished stop right hi high upper max maximum offset close "
    "closes closed departure depart departs deadline due checkout died death latest dtend "
    "leave leaves exit ende rechts abreise gestorben fin droite derecha fim fine einde"
)
LENGTH = _set("length duration width len nights burst lange dauer duree duracion durata")
NAME = _set(
    "name label vertex node interval title task job event subject summary activity "
    "nom nombre nome naam"
)
ID = _set("id")
# These head the ends of intervals in some tables, and the ends of edges in others.
EITHER_START = _set("from a l s x1 von de desde")
EITHER_END = _set("to b r e f x2 until till bis nach hasta")
# Intervals on different chromosomes or days do not meet.
GROUP = _set("chrom chr chromosome contig scaffold seqname seqnames seqid")
DAY = _set("day days weekday date wochentag datum jour dia fecha giorno dag")
PERIOD = _set("week month woche monat semaine mois")
CENTRE = _set("center centre radius midpoint")
# Quantities that are not ends, though two of them may be in order by chance.
NO_ENDS = _set("lat latitude lon lng longitude height weight age price salary score degree")
# The ends of an edge. A word may have a suffix, as in “sourceid”; a single letter stands alone.
SOURCE = _set("source src from tail origin parent quelle follower sender citing u i")
TARGET = _set(
    "target tgt trg dst dest destination to head child ziel followee followed following "
    "receiver recipient cited v j"
)
WEIGHT = _set("weight cost distance capacity gewicht poids peso")
NEIGHBOURS = _set(
    "neighbours neighbors adjacent adjacency adj friends connections successors nachbarn voisins"
)
EDGE = _set("edge edges link arc kante arete")
# What opens the row of an edge in DIMACS and its kin. A capital A is more likely a room.
EDGE_TAGS = _set("a e E") | {spelt for word in EDGE for spelt in (word, word.title(), word.upper())}
FIRST_NAME = _set("first given vorname")
LAST_NAME = _set("last family surname nachname")
ROW_NUMBER = _set("id no nr num number index idx row unnamed n edge")

# The first line of the interval tables that SemiPD writes, without and with labels.
OWN_HEADINGS = ("name,start,end\n", "id,name,start,end\n")

# A row of words with one of these among them is a sentence.
LINKING_WORDS = _set("the of for on with")

# The name of an edge, as e1 and “Edge 1:” are.
EDGE_NAME = re.compile(r"e(dge)?[_ ]?\d+:?", re.I)
# What opens the row of sums below a spreadsheet's table.
TOTAL = re.compile(r"(?i:(?:grand )?totals?|sum|summe|gesamt):?\Z")

# Words that say what a column holds, and that seldom name a vertex.
_VOCABULARY = (START | END | LENGTH | NAME | ID | WEIGHT | NEIGHBOURS | EDGE | DAY) | _set(
    "source target from to first second one other last person people friend user follower "
    "followee followed following follows member group actor actress movie film author coauthor "
    "paper book student teacher tutor course class advisor supervisor mentor mentee employee "
    "manager boss company team player opponent partner winner loser home away host guest city "
    "town country state region station airport place location neighbour neighbor origin "
    "destination sender receiver recipient caller callee buyer seller customer supplier product "
    "item gene protein drug disease species predator prey word synonym page site package module "
    "predecessor successor depends dependency "
    "prerequisite parent child husband wife spouse contact character colleague "
    "citing cited entity predicate relation object type value column col field endpoint room "
    "who whom knows with von nach "
    "freund knoten quelle ziel stadt personne ami sommet cible origen destino persona amigo"
)
# Beside “from” or “start”, these make a heading that of a vertex: start_node_id, FromCity.
_VERTEX = _set("node vertex edge knoten")
KEY = _set("id name label code key")
PLACE = _set(
    "station stop city town airport port site junction intersection router user account person ip"
)
_PART_OF_A_VERTEX = _VERTEX | KEY | PLACE | _set("index idx no nr num number")
# The word for the first end, and its counterpart for the second.
_DIRECTIONS = {
    "source": "target", "src": "dst", "from": "to", "origin": "destination", "parent": "child",
    "start": "end", "begin": "end", "left": "right",
}  # fmt: skip
_SUFFIX = re.compile(r"(node|vertex|n)?(id|name|label)?")
_OF_A_GRAPH = re.compile(r"source|target|src|dst|node|vertex|vertices|edge|^[uv]$")
# A stem, and the mark of the first or the second of two: node1 and node2, Team A and Team B.
_NUMBERED = re.compile(r"(.+?)[\W_]*(?:(1|(?<![a-z])a|(?<=[a-z]{4})a|one)|2|b|two)")
# What programs call the columns of any table, and stems that point to numbers.
_BLANK_STEMS = re.compile(r"v|x|t|y|col(umn)?|var|field|time|date|year|pos|val(ue)?|end(point)?")
_CAPTION = re.compile(
    r"\b(graph|network|edges?|vertices|nodes|adjacency|matrix|list|intervals|table)\b|^[nm] ?=",
    re.I,
)
# A line that opens one of several graphs, as “Graph 2” does.
NUMBERED_CAPTION = re.compile(
    r"\W*(graph|example|case|instance|figure|matrix|network)\W{0,3}(no\.? ?|g_?)?\d+\b"
    r"|(?-i:G_?\d+:|Graph [A-Z]:?|(Cycle|Path|Tree|Wheel) \d+)$",
    re.I,
)


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """The words of a heading, in lower case and without accents: StartTime has two."""
    plain = unicodedata.normalize("NFKD", heading[:_LONGEST]).encode("ascii", "ignore").decode()
    plain = re.sub(r"(?i)(check)\W?(in|out)", lambda found: (found[1] + found[2]).lower(), plain)
    plain = re.sub(r"(?<=^[a-z])_\{?[ij]\}?$", "", plain)  # a textbook's s_i is s
    found = re.findall(r"[A-Z]?[a-z]+\d*|[A-Z]+(?![a-z])\d*", plain)
    # “starttime” and “endpoint” say no more than “start” and “end”.
    return tuple(re.sub(r"(?<=...)(time|date|point|pos|zeit|datum)$", "", w.lower()) for w in found)


def columns(headings: Sequence[str], meanings: frozenset[str]) -> list[int]:
    """The columns that are headed by one of ``meanings``: alone first, then among other words.

    In “left end” the first word decides, and a single letter counts only by itself.
    """
    alone, among = [], []
    for place, parts in enumerate(map(words, headings[:_MOST])):
        telling = [word for word in parts if word in START | END] or parts
        if parts[:1] and parts[0] in LENGTH:
            telling = parts  # “duration (min)” is no minimum
        if len(parts) == 1 and parts[0] in meanings:
            alone.append(place)
        elif telling and len(telling[0]) > 1 and telling[0] in meanings:
            among.append(place)
    return alone + among


def column(headings: Sequence[str], meanings: frozenset[str]) -> int | None:
    """The column that is most plainly headed by one of ``meanings``."""
    return next(iter(columns(headings, meanings)), None)


class IntervalHeadings(NamedTuple):
    """The columns headed as a start and as an end, which is a length if ``by_length``."""

    start: int
    end: int
    by_length: bool


def interval_columns(headings: Sequence[str], *, loosely: bool = False) -> IntervalHeadings | None:
    """The columns headed as start and as end or length. ``loosely`` admits “from” and “to”."""
    headings = ["" if heads_a_vertex(heading) else heading for heading in headings[:_MOST]]
    start, end = column(headings, START), column(headings, END)
    if loosely and start is None:
        start = column(headings, EITHER_START)
    if loosely and end is None:
        end = column(headings, EITHER_END)
    if start is None or start == end:
        return None
    if end is None:
        length = column(headings, LENGTH)
        return None if length in (None, start) else IntervalHeadings(start, length, True)
    if end < start and words(headings[start])[0].startswith(("arriv", "ankunft")):
        start, end = end, start  # a guest arrives first, and a train departs first
    return IntervalHeadings(start, end, False)


def heads_a_vertex(heading: str) -> bool:
    """Whether a heading is like “start node” or “to_station_id”, and unlike “start frame”."""
    parts = set(words(heading))
    rest = parts.difference(_DIRECTIONS, _DIRECTIONS.values())
    telling = rest & (_VERTEX | KEY)
    return rest != parts and bool(telling) and rest <= _PART_OF_A_VERTEX


def edge_columns(headings: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns that are headed as an edge's ends, the plainest first.

    Example:
        >>> edge_columns(["weight", "Source", "Target"]), edge_columns(["person1", "person2"])
        ([(1, 2)], [(0, 1)])
    """
    headings = headings[:_MOST]
    pairs = [*_source_and_target(headings), *_numbered_pairs(headings), *_mirrored_pairs(headings)]
    return sorted(dict.fromkeys(pairs), key=lambda pair: not names_vertices(headings, pair))


def _source_and_target(headings: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Pairs such as source and target, or start and end."""
    # Once decomposed, an accent is no word character, and goes with the punctuation.
    decomposed = (unicodedata.normalize("NFKD", heading[:_LONGEST]) for heading in headings)
    names = [re.sub(r"[\W_]", "", heading).lower() for heading in decomposed]
    for sides in ((SOURCE, TARGET), (_set("start"), _set("end"))):
        places = ([p for p, name in enumerate(names) if _is_one_of(side, name)] for side in sides)
        yield from zip(*places, strict=False)
    if names[:2] in (["row", "col"], ["row", "column"]):
        yield 0, 1


def _numbered_pairs(headings: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Pairs such as node1 and node2, or Team A and Team B."""
    numbered = [_NUMBERED.fullmatch(heading[:_LONGEST].lower()) for heading in headings]
    firsts = {found[1]: place for place, found in enumerate(numbered) if found and found[2]}
    for place, found in enumerate(numbered):
        if found and not found[2] and found[1] in firsts and found[1][0].isalpha():
            yield firsts[found[1]], place


def _mirrored_pairs(headings: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Pairs that differ only in their direction, such as start_node_id and end_node_id."""
    split = list(map(words, headings))
    for place, parts in enumerate(split):
        rest = {word for word in parts if word not in _DIRECTIONS}
        mirrored = tuple(_DIRECTIONS.get(word, word) for word in parts)
        if mirrored == parts or mirrored not in split or not rest <= _PART_OF_A_VERTEX:
            continue
        pair = place, split.index(mirrored)
        # Trips between stations, with the times at which they start and end, are a timetable.
        others = [heading for heading in headings if rest.isdisjoint(words(heading))]
        if rest & _VERTEX or (rest & (KEY | PLACE) and not interval_columns(others)):
            yield pair


def names_vertices(headings: Sequence[str], pair: tuple[int, int]) -> bool:
    """Whether two headings from :func:`edge_columns` could not head the ends of an interval."""
    first = headings[pair[0]]
    if heads_a_vertex(first) or any(speaks_of_a_graph(headings[place]) for place in pair):
        return True
    if numbered := _NUMBERED.fullmatch(first[:_LONGEST].lower()):
        return first == "v1" or not _BLANK_STEMS.fullmatch(numbered[1])
    parts = words(first)
    if len(parts) > 1:
        return START.isdisjoint(parts)  # “from city”, but not “start station”, which may be a km
    word = "".join(parts)
    return word.endswith("id") or not word.startswith(("from", "start"))


def _is_one_of(meanings: frozenset[str], name: str) -> bool:
    """Whether a name is such a word and at most a suffix: “sourceid”, but not “Endre” or “ton”."""
    stems = (word for word in meanings if len(word) > 1 and name.startswith(word))
    suffixed = any(_SUFFIX.fullmatch(name, len(stem)) for stem in stems)
    return name in meanings or (suffixed and name != "ton")


def are_neighbours(headings: Sequence[str]) -> bool:
    """Whether a vertex's heading is followed by “neighbours”, or by “friend 1, friend 2, …”."""
    if len(headings) < 3:
        return column(headings, NEIGHBOURS) == 1
    stem = headings[1].removesuffix("1")
    numbered = all(heading == f"{stem}{n}" for n, heading in enumerate(headings[1:], 1))
    return numbered and not set(words(headings[0])) <= ROW_NUMBER


def is_heading_word(cell: str) -> bool:
    """Whether a cell says what kind of thing a column holds, as Person and City do."""
    parts = [word.rstrip("0123456789") for word in words(cell)]
    return any(word in _VOCABULARY or word.removesuffix("s") in _VOCABULARY for word in parts)


def speaks_of_a_graph(text: str) -> bool:
    """Whether a heading or a comment mentions vertices or edges."""
    return _OF_A_GRAPH.search(text.lower()) is not None


def is_caption(text: str) -> bool:
    """Whether a line talks about a graph or a table, and so may not be part of one."""
    return _CAPTION.search(text[:_LONGEST]) is not None
