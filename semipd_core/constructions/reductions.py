"""The four constructions, and :func:`construct`, which builds one by name.

``GP4`` ties semipaired to paired domination. The semi-PD-sets of ``Bipartite`` encode vertex
covers, and those of ``Split`` and ``Hardness`` dominating sets.
"""

from collections.abc import Collection, Iterable
from itertools import chain, combinations, pairwise, product

import numpy as np

from semipd_core.checking.matching import NOBODY, maximum_matching
from semipd_core.constructions import base
from semipd_core.errors import InputError, name_some
from semipd_core.graph.adjacency import numbering
from semipd_core.graph.csr import CSR
from semipd_core.graph.points import Points
from semipd_core.graph.simple import simple_neighbours
from semipd_core.layout.rows import circle
from semipd_core.layout.spacing import EDGE_CLEARANCE
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.related import solve_domination, solve_paired, solve_vertex_cover
from semipd_core.solvers.solve import solve
from semipd_core.types import Graph, Namer, Pair, Vertex

# The drawings, in canvas units.
_PATH_STEP = 56.0  # between the vertices of a path in GP4
_ROW = 92.0  # the height that the bipartite graph gives to each vertex of G
_EDGE_ROW = 44.0  # and to each edge
_HALF_WIDTH = 210.0  # from its middle to each copy of the vertices
_TAIL = {"a": 42 + 42j, "b": 98 + 42j, "c": 154 + 42j}  # from fᵢ to the vertices of its path
_STEP = 54.0  # between neighbouring servers, or clients
_LONGEST_STEP = 200.0  # servers move no further apart for the sake of clear chords


class GP4(base.Construction):
    """G on a circle, and the paths vᵢ wᵢ xᵢ yᵢ zᵢ pointing outwards.

    Semipaired domination is trivial here while paired domination is as hard as in G, so the maps
    are between paired dominating sets, of sizes k and 2n + k. ``backward`` takes any other
    semi-PD-set as well, and then promises no size.
    """

    title = "GP4 graph"
    identity = "γ_pr2(G′) = 2n and γ_pr(G′) = 2n + γ_pr(G)"
    source_parameter = "paired"
    _source_kind = "paired dominating set"
    _source_symbol = "γ_pr(G)"
    _solve_source = solve_paired
    _formula = "2n"

    def _edge_count(self, n: int, m: int) -> int:
        return m + 4 * n

    def _build(self) -> None:
        if lone := [vertex for vertex, i in self._number.items() if not self._neighbours[i]]:
            raise InputError(
                "the GP4 construction needs a graph with a paired dominating set, so without "
                f"isolated vertices ({name_some(lone, self._name)})"
            )
        inner = circle(CSR.of(self._neighbours)) * (1j if len(self._neighbours) == 2 else 1)
        outwards = _PATH_STEP * inner / np.abs(inner)
        parts = [self._add_part(name, 0, inner + i * outwards) for i, name in enumerate("vwxyz")]
        self._v, self._w, self._x, self._y, _ = parts
        self.graph.add_edges_from((self._v[i], self._v[j]) for i, j in self._edges)
        for near, far in pairwise(parts):
            self.graph.add_edges_from(zip(near, far, strict=True))

    def _mates(self, chosen: Collection[int]) -> dict[int, int]:
        """A maximum matching among these vertices of G, in both directions."""
        members = list(chosen)
        place = numbering(members)
        edges = [(place[i], place[j]) for i, j in self._edges if i in place and j in place]
        mate = maximum_matching(len(members), edges).mate
        return {members[i]: members[j] for i, j in enumerate(mate) if j != NOBODY}

    def _why_invalid(self, chosen: set[int]) -> str:
        if missed := super()._why_invalid(chosen):
            return missed
        is_paired = len(self._mates(chosen)) == len(chosen)
        return "" if is_paired else "it cannot be split into adjacent pairs"

    def _map_forward(self, chosen: list[int]) -> Iterable[Pair]:
        own = [(self._v[i], self._v[j]) for i, j in self._mates(chosen).items() if i < j]
        return chain(own, zip(self._x, self._y, strict=True))

    def _map_backward(self, chosen: frozenset[str], pairs: tuple[Pair, ...]) -> set[int]:
        index = numbering(self._v)
        inside = [(u, v) for u, v in pairs if u in index and v in index and v in self.graph[u]]
        kept = {index[vertex] for pair in inside for vertex in pair}
        dominated = kept.union(*(self._neighbours[i] for i in kept))
        # In a paired set, a path that uses wᵢ holds two vertices more than it needs. They pay
        # for a pair at vᵢ.
        for i, around in enumerate(self._neighbours):
            stands_in = i not in kept and (self._v[i] in chosen or self._w[i] in chosen)
            if stands_in and not dominated.issuperset((i, *around)):
                partner = next(j for j in around if j not in kept)
                kept.update((i, partner))
                dominated.update(around, self._neighbours[partner])
        return kept

    def _starting_pairs(self, source_set: frozenset[Vertex]) -> tuple[Pair, ...]:
        return tuple(zip(self._w, self._y, strict=True))

    def _predicted(self, size: int) -> int:
        return 2 * len(self._neighbours)

    def _compare(
        self, source: base.KnownRange, solution: Solution, budget: Budget
    ) -> list[base.Comparison]:
        paths = 2 * len(self._neighbours)
        paired = solve_paired(self.graph, max(budget.seconds_left, 0), cancel=budget.cancel)
        predicted = base.KnownRange(paths + source.low, paths + source.high)
        found = base.KnownRange(paired.lower_bound, min(paired.size, predicted.high))
        second = base.compare("γ_pr(G′)", found, "2n + γ_pr(G)", predicted)
        return [*super()._compare(source, solution, budget), second]


class Bipartite(base.Construction):
    """Two copies of G's incidence graph, left and right, joined at the vertices fᵢ between them.

    From each fᵢ hangs a path aᵢ bᵢ cᵢ. A cover of size k maps to a set of size 2n + 2k, and a
    set of that size maps to a cover of size at most k.
    """

    title = "Vertex cover → bipartite graph"
    identity = "γ_pr2(G′) = 2n + 2τ(G)"
    source_parameter = "vertex_cover"
    _source_kind = "vertex cover"
    _source_symbol = "τ(G)"
    _solve_source = solve_vertex_cover
    _formula = "2n + 2τ(G)"

    def _edge_count(self, n: int, m: int) -> int:
        return 5 * n + 4 * m

    def _build(self) -> None:
        n, m = len(self._neighbours), len(self._edges)
        height = max(_ROW * n, _EDGE_ROW * m)
        rows = 1j * height * (np.arange(n) + 0.5) / n
        by_middle = np.argsort([i + j for i, j in self._edges], kind="stable")
        edge_rows = 1j * height * (np.argsort(by_middle) + 0.5) / max(m, 1)
        outer = _HALF_WIDTH + max(150.0, 0.55 * height)
        numbers = [str(j + 1) for j in range(m)]

        sides = (1, -1), (2, 1)
        self._v = [self._add_part("v", k, rows + side * _HALF_WIDTH) for k, side in sides]
        self._e = [self._add_part("e", k, edge_rows + side * outer, numbers) for k, side in sides]
        a, self._b, c = (self._add_part(letter, 0, rows + at) for letter, at in _TAIL.items())
        self._f = self._add_part("f", 0, rows)
        for one, other in [(v, self._f) for v in self._v] + [*pairwise([self._f, a, self._b, c])]:
            self.graph.add_edges_from(zip(one, other, strict=True))
        for v, e in zip(self._v, self._e, strict=True):
            for j, ends in enumerate(self._edges):
                self.graph.add_edges_from((v[i], e[j]) for i in ends)

    def _why_invalid(self, chosen: set[int]) -> str:
        def named(edge: tuple[int, int]) -> str:
            return "–".join(self._name(self._vertices[end]) for end in edge)

        missed = [edge for edge in self._edges if chosen.isdisjoint(edge)]
        return f"it holds neither end of {name_some(missed, named)}" if missed else ""

    def _map_forward(self, chosen: list[int]) -> Iterable[Pair]:
        first, second = self._v
        return chain(((first[i], second[i]) for i in chosen), zip(self._b, self._f, strict=True))

    def _map_backward(self, chosen: frozenset[str], pairs: tuple[Pair, ...]) -> set[int]:
        # Every aᵢ bᵢ cᵢ fᵢ holds two chosen vertices, so one copy holds at most k. An edge that
        # its chosen vᵢ miss is chosen itself, and is exchanged for one of its ends.
        covers = []
        for copy in self._v:
            cover = {i for i, vertex in enumerate(copy) if vertex in chosen}
            for edge in self._edges:
                if cover.isdisjoint(edge):
                    cover.add(max(edge, key=lambda end: len(self._neighbours[end])))
            covers.append(cover)
        return min(covers, key=len)

    def _predicted(self, size: int) -> int:
        return 2 * len(self._neighbours) + 2 * size


class _TwoCopies(base.Construction):
    """Two copies, in each of which client i is adjacent to the servers of N[vᵢ] and no more.

    A dominating set of size k maps to its 2k servers, and a semi-PD-set of size 2k maps to a
    dominating set of size at most k. The servers stand on the left and right of a circle, so
    that the edges of the cliques are chords, and the clients in a column beyond them.
    """

    identity = "γ_pr2(G′) = 2γ(G)"
    source_parameter = "domination"
    _source_kind = "dominating set"
    _source_symbol = "γ(G)"
    _solve_source = solve_domination
    _formula = "2γ(G)"

    def _arc(self, width: float) -> Points:
        """A place for each vertex of G on the right of the circle, over an angle of ``width``."""
        n = len(self._neighbours)
        angle = width / n
        # A chord that skips one vertex clears it, unless that would take a huge circle.
        clear = 2.1 * EDGE_CLEARANCE / angle
        step = max(clear, _STEP) if clear <= _LONGEST_STEP else 1.5 * _STEP
        radius = max(step / angle, 120.0)
        return np.asarray(radius * np.exp(1j * angle * (np.arange(n) - (n - 1) / 2)))

    def _add_copies(
        self, arc: Points, turn: complex, *names: tuple[tuple[str, int], tuple[str, int]]
    ) -> None:
        """Add the left and the right copy, given the letter and mark of its servers and clients."""
        # From this far out a client sees the whole arc, with no server in front of another.
        reach = abs(arc[0]) ** 2 / arc[0].real + max(100.0, 1.3 * arc[-1].imag)
        column = turn * (reach + 1j * np.linspace(-1, 1, len(arc)) * _STEP * (len(arc) - 1) / 2)
        arc = turn * arc
        self._servers: list[list[str]] = []
        self._clients: list[list[str]] = []
        for side, (server, client) in zip((-1, 1), names, strict=True):
            servers = self._add_part(*server, side * arc.real + 1j * arc.imag)
            clients = self._add_part(*client, side * column.real + 1j * column.imag)
            for i, around in enumerate(self._neighbours):
                self.graph.add_edges_from((clients[i], servers[j]) for j in (i, *around))
            self._servers.append(servers)
            self._clients.append(clients)

    def _map_forward(self, chosen: list[int]) -> Iterable[Pair]:
        left, right = self._servers
        return ((left[i], right[i]) for i in chosen)

    def _map_backward(self, chosen: frozenset[str], pairs: tuple[Pair, ...]) -> set[int]:
        # One copy holds at most half of the set. A client there without a chosen server is
        # chosen itself, and is exchanged for its own server.
        sets = []
        for servers in self._servers:
            dominating = {i for i, server in enumerate(servers) if server in chosen}
            for i, around in enumerate(self._neighbours):
                if dominating.isdisjoint(around):
                    dominating.add(i)
            sets.append(dominating)
        return min(sets, key=len)

    def _predicted(self, size: int) -> int:
        return 2 * size


class Split(_TwoCopies):
    """The servers V¹ and U¹ form one clique, and the clients V² and U² are independent."""

    title = "Domination → split graph"

    def _edge_count(self, n: int, m: int) -> int:
        return n * (2 * n - 1) + 2 * (n + 2 * m)

    def _build(self) -> None:
        self._add_copies(self._arc(0.6 * np.pi), 1, (("v", 1), ("v", 2)), (("u", 1), ("u", 2)))
        self.graph.add_edges_from(combinations(self._servers[0] + self._servers[1], 2))


class Hardness(_TwoCopies):
    """The servers V¹ and V² each form a clique with Z; W¹ and W² are their clients."""

    title = "Approximation-hardness graph"

    def _edge_count(self, n: int, m: int) -> int:
        return 3 * n * (n - 1) // 2 + 2 * n * n + 2 * (n + 2 * m)

    def _build(self) -> None:
        arc = self._arc(0.55 * np.pi)
        self._add_copies(arc, np.exp(1j * np.pi / 6), (("v", 1), ("w", 1)), (("v", 2), ("w", 2)))
        z = self._add_part("z", 0, -1j * arc)
        for clique in *self._servers, z:
            self.graph.add_edges_from(combinations(clique, 2))
        self.graph.add_edges_from(product(self._servers[0] + self._servers[1], z))


_KINDS: dict[str, type[base.Construction]] = {
    "gp4": GP4,
    "bipartite": Bipartite,
    "split": Split,
    "hardness": Hardness,
}

CONSTRUCTIONS = {key: kind.title for key, kind in _KINDS.items()}


def construct(key: str, G: Graph, name: Namer = str) -> base.Construction:
    """Build the graph ``CONSTRUCTIONS[key]`` from ``G``; ``name`` gives the text of G's vertices.

    >>> split = construct("split", nx.path_graph(3))
    >>> split.identity, split.forward([1])
    ('γ_pr2(G′) = 2γ(G)', (('v1.1', 'u1.1'),))

    The cost is linear in the result, which for "split" and "hardness" has order n² edges.

    Raises:
        InputError: The key is unknown, ``G`` is empty, or the result would be too large.
    """
    if key not in _KINDS:
        raise InputError(f"unknown construction {key!r}; choose from {', '.join(_KINDS)}")
    return _KINDS[key](G, name)


def approximate_dominating_set(G: Graph) -> frozenset[Vertex]:
    """The paper's APPROX-DOMINATING-SET, with the greedy method as its semipaired solver.

    It solves the "hardness" graph of ``G`` and maps the result back, so the set is at most
    1 + ln(2Δ + 2) times the minimum, for that graph's Δ. It shows the reduction at work; with
    order n² edges to build, it is no rival to :func:`solve_domination`.

    >>> approximate_dominating_set(nx.star_graph(5))
    frozenset({0})
    """
    if not simple_neighbours(G):
        return frozenset()
    built = Hardness(G, str)
    return built.backward(solve(built.graph, "greedy").pairs)
