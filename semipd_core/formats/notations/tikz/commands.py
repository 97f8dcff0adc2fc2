"""The pictures of a TeX document, and the commands in a picture.

To add a command, name it in ``_PATHS`` or ``_WITHOUT_EFFECT``, or give it a case in ``_picture``.
Any other command is refused, since it might draw a part of the graph.
"""

import re

from semipd_core.errors import counted, name_some
from semipd_core.formats.errors import FormatError
from semipd_core.formats.notations.tikz.graph import GraphFinder, TikzPicture
from semipd_core.formats.notations.tikz.paths import PathReader
from semipd_core.formats.notations.tikz.tex import TexScanner, TikzScope, without_comments
from semipd_core.formats.streams import limits
from semipd_core.formats.streams.source import Source
from semipd_core.graph.drawing import Drawing

_BEGIN = "\\begin{tikzpicture}"
_SIZES = "tiny|scriptsize|footnotesize|small|normalsize|large|Large|LARGE|huge|Huge"
# The commands that open a path, each with the options that it stands for.
_PATHS = {"draw": "draw", "path": "", "fill": "fill", "filldraw": "draw,fill", "shade": "fill"}
# \node is short for \path node, so only its backslash is taken; likewise the usual macro \vertex.
_PATH = rf"\\({'|'.join(_PATHS)})\b|\\(?=(node|coordinate)\b|vertex\s*(\[|\(|at\b))"
_SCOPE = rf"\\begin\{{((scope|{_SIZES})\}}|pgfonlayer\}}\s*\{{[^{{}}]*\}})|\\tikz\b|\{{"
_END_OF_SCOPE = rf"\\end\{{(scope|{_SIZES}|pgfonlayer)\}}|\}}"
# The commands that draw nothing, by the number of their arguments.
_WITHOUT_EFFECT = {
    0: rf"{_SIZES}|(rm|sf|tt)family|(bf|md)series|(up|it|sl|sc)shape|rm|sf|tt|bf|it|normalfont|"
    r"boldmath|selectfont|centering|noindent|par|relax|pause",
    1: r"pgfdeclarelayer|pgfsetlayers|usetikzlibrary|label|caption|color|[hv]space",
    2: r"colorlet|pgfmath(set|setlength|truncate)macro|setlength|fontsize",
    3: r"definecolor",
}


def read_tikz(source: Source) -> list[Drawing]:
    """The graph of each picture, or of the bare commands if the text has no picture."""
    text = without_comments(source.text(limits.MAX_TIKZ, "TikZ"))
    scanner, document = TexScanner(text), TikzScope()
    if _BEGIN not in text:
        return [_picture(scanner, document, source)]
    ends, stray = _picture_ends(text), 0
    pictures: list[Drawing | FormatError] = []
    while scanner:
        source.poll()
        line = scanner.line
        if begin := scanner.take(re.escape(_BEGIN)):
            try:
                if begin.start() not in ends:
                    raise FormatError("this TikZ picture is never closed", line)
                pictures.append(_picture(scanner.cut(ends[begin.start()]), document, source))
            except FormatError as fault:
                pictures.append(fault)
        elif scanner.take(r"\\(draw|node|path)\b(?=\s*[\[(])"):
            stray += 1
        elif (body := _definition(scanner, document)) is None:
            scanner.take(r"\\?[\s\S][^\\]*")
        elif _BEGIN in body:
            pictures.append(FormatError("a macro is not expanded", line))
    drawings = _graphs_among(pictures)
    for drawing in drawings if stray else ():
        drawing.notes.append(f"Left out {counted(stray, 'TikZ command')} outside any picture.")
    return drawings


def _picture_ends(text: str) -> dict[int, int]:
    """Where each picture ends, by where it begins. A node may hold a picture of its own."""
    ends, unclosed = {}, []
    for found in re.finditer(r"\\(begin|end)\{tikzpicture\}", text):
        if found[1] == "begin":
            unclosed.append(found.start())
        elif unclosed:
            ends[unclosed.pop()] = found.start()
    return ends


def _graphs_among(pictures: list[Drawing | FormatError]) -> list[Drawing]:
    """The pictures that are graphs, with a note on the others; or else the first fault."""
    drawings = {n: found for n, found in enumerate(pictures, 1) if isinstance(found, Drawing)}
    if faults := [found for found in pictures if isinstance(found, FormatError)]:
        # Among pictures of other things, one without edges is a logo or a key.
        drawings = {number: drawing for number, drawing in drawings.items() if drawing.edges}
        if not drawings:
            raise faults[0]
        others = [
            f"picture {number} ({found if isinstance(found, FormatError) else 'no edges'})"
            for number, found in enumerate(pictures, 1)
            if number not in drawings
        ]
        note = f"Left out {counted(len(others), 'picture')}: {name_some(others, limit=3)}."
        for number, drawing in drawings.items():
            drawing.notes.append(f"This is picture {number} of {len(pictures)}. {note}")
    return list(drawings.values())


def _definition(scanner: TexScanner, scope: TikzScope) -> str | None:
    """Step over a definition, if one comes next. Styles are kept; a macro's body is returned."""
    if scanner.take(r"\\tikzset\b"):
        scope.options.update(scope.expanded(scanner.group("{") or ""))
    elif found := scanner.take(r"\\tikzstyle\s*\{([^{}]*)\}\s*(\+?)=?"):
        before = scope.styles.get(found[1], "") if found[2] else ""
        scope.styles[found[1]] = f"{before},{scanner.options()}"
    elif scanner.take(r"\\(new|renew|provide)command\*?\s*\{?\\\w+\}?|\\def\s*\\\w+[#\d]*"):
        scanner.options()
        return scanner.group("{") or ""
    else:
        return None
    return ""


def _picture(scanner: TexScanner, document: TikzScope, source: Source) -> Drawing:
    picture = TikzPicture(scanner.line)
    scopes = [document.within(scanner.options())]
    # SemiPD writes a very large figure in bare coordinates, and a number line in these styles.
    if scopes[0].options.get("x") == "1bp" or {"interval", "axis"} <= scopes[0].styles.keys():
        raise FormatError("this TikZ picture has no named vertices and edges to read", picture.line)
    while scanner:
        source.poll()
        if found := scanner.take(_PATH):
            PathReader(scanner, scopes[-1], picture, _PATHS.get(found[1], "")).read()
        elif scanner.take(_SCOPE):
            scopes.append(scopes[-1].within(scanner.options()))
            limits.check_nesting(len(scopes), scanner.line)
        elif scanner.take(_END_OF_SCOPE):
            del scopes[max(1, len(scopes) - 1) :]
        elif scanner.take(r"\\pgfdeclarelayer\{lines\}"):
            picture.by_semipd = True
        elif scanner.take(r"(?=\\foreach)"):
            raise FormatError("\\foreach is not expanded; write the TikZ loop out", scanner.line)
        elif _definition(scanner, scopes[-1]) is None:
            _skip_command(scanner, picture)
    return GraphFinder(picture, source.poll).drawing()


def _skip_command(scanner: TexScanner, picture: TikzPicture) -> None:
    """Step over a command that draws no part of the graph, and refuse any other."""
    for arguments, names in _WITHOUT_EFFECT.items():
        if scanner.take(rf"\\({names})\b\*?"):
            for _ in range(arguments):
                if scanner.group("{") is None:
                    scanner.take(r"\\\w+")
            return
    paths = "clip|useasboundingbox|pic" if picture.by_semipd else "clip|useasboundingbox"
    if not scanner.take(rf";|\\({paths})\b[^;]*;|\\end\{{tikzpicture\}}"):
        raise scanner.not_understood()
