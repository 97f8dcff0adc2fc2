"""The formats of other graph tools: DOT, GEXF, Pajek and node-link JSON.

pydot, expat and ``json`` do the parsing. networkx's readers are not used, since they merge or drop
vertices and edges of these formats without a word. ``gexf`` is the simplest.
"""
