"""Scripts and sessions that go on after their graph: what is passed over, noted or refused."""

import networkx as nx
import pytest

from semipd_core.formats import AmbiguousInputError, FormatError, parse_text
from tests.core.formats.helpers import edge_set, edges, read, refusal

START = "import networkx as nx\nG = nx.Graph([(1, 2), (2, 3)])\n"


@pytest.mark.parametrize(
    "statement",
    [
        "print(G.nodes, list(G.edges()), G.degree[2])",
        "G.chromatic_number()",
        "pos = nx.spring_layout(G)\nnx.draw(G, pos)\nplt.show()",
        '"""\nG.add_edge(7, 8)\n"""',
    ],
)
def test_a_known_query_needs_no_note(statement):
    drawing = read(START + statement)
    assert edge_set(drawing) == edges("1-2 2-3")
    assert drawing.notes == []


@pytest.mark.parametrize(
    "statement",
    [
        "nx.node_connected_component(G, 1)",
        "print(nx.shortest_path(G, 1, 3))",
        "print G.graphviz_string()",
        "T = nx.bfs_tree(G, 1)",
        "cost, flow = nx.network_simplex(G)",
        "G.order() == 3",
        "G == G.copy()",
        "assert nx.is_tree(G) and len(G) >= 3",
        "G.nodes[1]['colour'] = 'red'",
        "G[1][2]['weight'] = 4",
        "sizes = [100 * G.degree(v) for v in G]",
        "[d for v, d in G.degree()]",
        "fig.add_subplot(111)",
        "for u, v in G.edges(): print(u)",
        "G.name(new='a path')",
        "edges = [(7, 8)]; print edges",
        "nx.bfs_edges(G, source=3, depth_limit=4)",
        "mystery(G)",
    ],
)
def test_any_other_statement_gets_a_note(statement):
    drawing = read(f"{START}{statement}\nG.add_edge(3, 4)")
    assert edge_set(drawing) == edges("1-2 2-3 3-4")
    (note,) = drawing.notes
    assert "passed over 1 line, from line 3" in note


@pytest.mark.parametrize(
    ("statements", "line"),
    [
        ("G.remove_edge(1, 2)", 3),
        ("G.clear()", 3),
        ("G.add_egde(1, 3)", 3),
        ("print(G.delete_vertex(1))", 3),
        ("done = [G.add_edge(1, v) for v in (3, 4)]", 3),
        ("nx.double_edge_swap(G)", 3),
        ("nx.relabel_nodes(G, {1: 3}, copy=False)", 3),
        ("G.subgraph([1, 2], inplace=True)", 3),
        ("G = nx.complement(G)", 3),
        ("G, pos = embed(G)", 3),
        ("G += [(1, 3)]", 3),
        ("G[1, 3] = 1", 3),
        ("rem_edge!(G, 1, 2)", 3),
        ("H = addedge(G, 1, 3)\nH = addedge(H, 3, 4)", 4),
        ("H = G\nH.clear()", 4),
        ("H = G\nH.add_edge(1, 3)", 4),
        ("if len(G) > 5:\n    print(G)\n\n    G.add_edge(1, 3)", 3),
        ("try:\n    G.add_edge(1, 3)\nexcept KeyError:\n    pass", 3),
        ("def cut(graph):\n    graph.remove_node(1)\ncut(G)", 3),
        ("for i from 1 to 0 do\nprint(i);\nAddEdge(G, {1, 3});\nend do;", 3),
        # A value that was computed, or may have been changed, is no vertex and no list.
        ("n = G.order()\nG.add_edge(n, 1)", 4),
        ("n = G.order()\nG.add_edge((n, 0), 1)", 4),
        ("a, b = 5, 6\nG.add_edge(b, 1)", 4),
        ("k = 4\nk += 1\nG.add_edge(k, 1)", 5),
        ("k = 4\nmore = [(k, 1)]\nk = 5\nG.add_edges_from(more)", 6),
        ("for v in G:\n    print(v)\nG.add_edge(v, 1)", 5),
        ("more = [(3, 4)]\nmore.append((4, 5))\nG.add_edges_from(more)", 5),
        ("more = [(3, 4)]\nif big:\n    more = [(4, 5)]\nG.add_edges_from(more)", 6),
    ],
)
def test_a_statement_that_may_change_the_graph_is_refused(statements, line):
    error = refusal(START + statements)
    assert error.line == line and "never run" in error.cause


def test_no_method_that_changes_a_networkx_graph_is_passed_over():
    frozen = nx.freeze(nx.Graph())
    changing = [name for name, value in vars(frozen).items() if value is nx.classes.function.frozen]
    assert "clear_edges" in changing
    for name in changing:
        assert refusal(f"{START}G.{name}(compute())").line == 3


def test_a_graph_that_only_unknown_calls_fill_is_refused():
    assert refusal("G = nx.Graph()\nfill(G)").line == 2


def test_the_script_goes_on_after_a_block():
    drawing = read(START + "for v in G:\n    print(v)\n    print(G[v])\nG.add_edge(3, 4)")
    assert edge_set(drawing) == edges("1-2 2-3 3-4") and "3 lines" in drawing.notes[0]


def test_a_session_gives_what_it_prints_only_if_that_was_computed():
    start = ">>> import networkx as nx\n>>> G = nx.Graph({1: [2], 5: []})\n>>> H = grow(G)\n"
    assert read(start + ">>> G.edges\nEdgeView([(1, 2)])").vertices == ["1", "5", "2"]
    printed = read(start + ">>> H.edges\nEdgeView([(1, 2), (2, 3)])")
    assert edge_set(printed) == edges("1-2 2-3") and "printed from line 5" in printed.notes[0]


def test_a_query_does_not_change_how_vertices_are_numbered():
    drawing = read("G = Graph(3)\nG.add_edge(1, 2)\nV = G.vertices()")
    assert drawing.vertices == ["0", "1", "2"]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("make_graph([(1, 2), (2, 3)])", "“make_graph”"),
        ("t = torch.tensor([[1, 2],\n [2, 3]], dtype=long)", "“torch.tensor”"),
        ("(1, 2),(2, 3)\n(3, 2),(2, 1)", "brackets=vertices"),
        ("My graph\n[(1, 2), (2, 3)]", "for a title"),
        ("{1: {2: 0.5}, 2: {1: 0.5, 3: 4}, 3: {}}", "2 weights or attributes"),
        ("G.add_node(1, colour='red')\nG.add_path([1, 2, 3])", "1 weight or attribute"),
    ],
)
def test_a_guess_or_an_omission_is_noted(text, note):
    (drawing,) = parse_text(text)
    assert edge_set(drawing) == edges("1-2 2-3") and note in drawing.notes[-1]


def test_tuples_that_recur_may_be_the_vertices_of_a_grid():
    assert len(refusal("(0, 1),(1, 1)\n(1, 1),(1, 2)", AmbiguousInputError).choices) > 1


def test_counts_of_vertices_add_up():
    drawing = read("g = ig.Graph()\ng.add_vertices(2)\ng.add_edge(0, 1)\ng.add_vertices(2)")
    assert drawing.vertices == ["0", "1", "2", "3"]


def test_one_set_of_two_names_is_an_edge():
    assert read("{Ann, Bo}").edges == [("Ann", "Bo")]
    assert edge_set(read("{ab, bc}")) == edges("a-b b-c")


def test_an_igraph_index_among_named_vertices_is_no_further_vertex():
    script = "import igraph\ng = igraph.Graph()\ng.add_vertices(['a', 'b', 'c'])\ng.add_edge({})"
    assert parse_text(script.format("'a', 'c'"))[0].edges == [("a", "c")]
    assert parse_text("import igraph\nedges = [('a', 'b'), ('1', 'a')]")[0].edges[1] == ("1", "a")
    with pytest.raises(FormatError, match="line 4: igraph's vertex 0 is among named ones"):
        parse_text(script.format("0, 2"))
