"""Tables of many shapes for ``compare_readers``, each with the graphs that its writer meant.

Some cannot be read without a question. They serve to compare two readers, not to judge one.
"""

from itertools import combinations

import networkx as nx

from tests.core.formats.test_table_properties import ENDS, PEOPLE, TITLES, latex, markdown

PLACES = "Paris Rome Oslo Nice Bath Reading Bonn Ulm Graz Cork".split()  # noqa: SIM905
NOUNS = "oak ash table home park elm list fir end yew".split()  # noqa: SIM905
LONG_NAMES = [f"{person} {place}" for person, place in zip(PEOPLE, PLACES, strict=True)]
NUMBERINGS = [[str(i) for i in range(10)], [str(i) for i in range(1, 11)]]
WORDS = [PEOPLE, PLACES, NOUNS, list("abcdefghij"), list("ABCDEFGHIJ"), list("uvwxyzpqrs")]
WORDS += [[f"{stem}{i}" for i in range(1, 11)] for stem in ("v", "N", "job", "case")]
END_HEADINGS = """source,target From,To u,v node1,node2 Person,Friend kto,kogo start,end a,b x,y i,j
    start_node,end_node from_id,to_id Home,Away V1,V2 Actor,Movie src,dst Origin,Destination
    start_station,end_station""".split()  # noqa: SIM905
SPAN_HEADINGS = """start,end Start,Finish from,to lo,hi l,r a,b od,do Born,Died s,f x1,x2 t0,t1
    start_time,end_time left,right min,max""".split()  # noqa: SIM905


def some_data(rng):
    """The heading of a column that decides nothing, and a function that fills its rows."""
    return rng.choice(
        [
            ("weight", lambda _: str(rng.randint(1, 9))),
            ("cost", lambda _: str(rng.randint(1, 99))),
            ("score", lambda _: f"{rng.uniform(0, 9):.1f}"),
            ("year", lambda _: str(rng.randint(1990, 2020))),
            ("kind", lambda _: rng.choice(["red", "blue", "green"])),
            ("type", lambda _: "plain"),
            ("note", lambda row: f"Text{row}x"),
        ]
    )


def written(rng, rows, heading):
    """The rows in some dialect, perhaps under a heading and a title."""
    rows = [heading, *rows] if heading else rows
    signs = [",", ",", ";", "\t", "\t", ", ", "|"]
    if not any(" " in cell or not cell for row in rows for cell in row):
        signs += [" ", " ", " ", "  "]
    sign = rng.choice(signs)
    lines = [sign.join(row) for row in rows]
    if rng.random() < 0.08:
        lines = markdown(rows) if heading else latex(rows)
    elif rng.random() < 0.15:
        title = rng.choice([*TITLES, "Example 3", "Petersen", "# data", "Our Club"])
        lines[:0] = rng.choice([[title], [title, ""]])
    return "\n".join(lines) + "\n"


def some_graph(rng, names):
    order = rng.randint(3, 10)
    size = rng.randint(2, min(2 * order, order * (order - 1) // 2))
    graph = nx.gnm_random_graph(order, size, seed=rng.randrange(10**6))
    if rng.random() < 0.6:
        graph.add_edges_from((rng.randrange(v), v) for v in range(1, order))
    return nx.relabel_nodes(graph, dict(enumerate(names)))


def edge_table(rng):
    scattered = [str(number) for number in sorted(rng.sample(range(200), 10))]
    names = rng.choice([*NUMBERINGS * 4, scattered, scattered, LONG_NAMES, *WORDS])
    edges = list(some_graph(rng, names).edges)
    if rng.random() < 0.5:
        edges = [rng.sample(edge, 2) for edge in rng.sample(edges, len(edges))]
    rows, heading = [list(edge) for edge in edges], rng.choice(END_HEADINGS).split(",")
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 3])):
        title, cell = some_data(rng)
        rows, heading = [[*row, cell(n)] for n, row in enumerate(rows)], [*heading, title]
    if rng.random() < 0.2:
        title, tag = rng.choice([("id", "{}"), ("No.", "{}"), ("edge", "e{}"), ("tag", "e")])
        rows = [[tag.format(n), *row] for n, row in enumerate(rows, 1)]
        heading = [title, *heading]
    return written(rng, rows, heading if rng.random() < 0.5 else []), [nx.Graph(edges)]


def counted_edges(rng):
    names, count = rng.choice([*NUMBERINGS * 3, PEOPLE]), rng.choice([1, 1, 1, 2, 3])
    graphs = [some_graph(rng, names) for _ in range(count)]
    tops = ["{n} {m}", "{n} {m}", "{n} {m}", "{n}", "{n}\n{m}", "{m} {n}", "{m}", "n = {n}"]
    top = rng.choice(tops if count == 1 else ["{n} {m}", "Graph {k}", "# graph {k}", "", "Net{k}"])
    weight, last = rng.choice(["", "", " 4"]), rng.choice(["", "", "", "", "END\n", "-1 -1\n"])
    if "{n}" not in top or names is PEOPLE:
        graphs = [nx.Graph(graph.edges) for graph in graphs]
    text = ""
    for number, graph in enumerate(graphs, 1):
        text += top.format(n=len(graph), m=graph.size(), k=number) + "\n"
        text += "".join(f"{u} {v}{weight}\n" for u, v in graph.edges)
    return text + last, graphs


def neighbour_lists(rng):
    graph = some_graph(rng, rng.choice([*NUMBERINGS * 3, *WORDS]))
    colon, comma = rng.choice([(": ", " "), (": ", ", "), (" ", " "), (",", ","), ("\t", " ")])
    order, once = list(graph), rng.random() < 0.3
    later = {v: order[place + 1 :] if once else order for place, v in enumerate(order)}
    lines = [f"{v}{colon}{comma.join(u for u in graph[v] if u in later[v])}" for v in graph]
    top = rng.choice(["", "", "", "Adjacency list\n", f"{len(graph)}\n"])
    return top + "\n".join(lines) + "\n", [graph]


def matrix_table(rng):
    above, beside = rng.random() < 0.5, rng.random() < 0.5
    graph = some_graph(rng, rng.choice([*NUMBERINGS, *WORDS]) if above or beside else NUMBERINGS[1])
    weights = rng.choice([["1"], ["1"], list("123456789"), ["0.5", "2.5"]])
    zero, is_upper = rng.choice(["0", "0", "0", "0", "-", ""]), rng.random() < 0.2
    entries = {}
    for u, v in graph.edges:
        entries[u, v] = rng.choice(weights)
        entries[v, u] = zero if is_upper else entries[u, v]
    rows = [[entries.get((u, v), zero) for v in graph] for u in graph]
    heading = list(graph)
    if beside:
        rows = [[v, *row] for v, row in zip(graph, rows, strict=True)]
        heading = [*rng.choice([[""], [""], ["id"], []]), *heading]
    return written(rng, rows, heading if above else []), [graph]


def interval_table(rng):
    count, spread = rng.randint(2, 9), rng.choice([8, 20, 40, 60])
    model = [sorted(rng.sample(range(spread), 2)) for _ in range(count)]
    if rng.random() < 0.5:
        model.sort()
    spell, heading = rng.choice([*[str] * 12, *ENDS]), rng.choice(SPAN_HEADINGS).split(",")
    rows = [list(map(spell, ends)) for ends in model]
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
        title, cell = some_data(rng)
        place = rng.choice([0, len(heading)])
        heading.insert(place, title)
        for number, row in enumerate(rows):
            row.insert(place, cell(number))
    names = NUMBERINGS[1]
    if rng.random() < 0.75:
        names = rng.choice([*NUMBERINGS, LONG_NAMES, *WORDS])
        rows = [[name, *row] for name, row in zip(names, rows, strict=False)]
        heading.insert(0, rng.choice(["name", "id", "Task", "who", "kto"]))
    graph = nx.empty_graph(names[:count])
    for (u, (lo, hi)), (v, (start, end)) in combinations(zip(names, model, strict=False), 2):
        if max(lo, start) <= min(hi, end):
            graph.add_edge(u, v)
    return written(rng, rows, heading if rng.random() < 0.6 else []), [graph]


WRITERS = [edge_table, counted_edges, neighbour_lists, matrix_table, interval_table]
