"""The formats of other graph tools: DOT, GEXF, Pajek and node-link JSON. Begin with ``gexf``.

networkx's readers are not used, since they merge or drop vertices and edges without a word.
"""
