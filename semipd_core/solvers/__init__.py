"""The solving methods, and the choice between them.

Begin at ``solve``, which hands a graph to ``dispatch``. That splits it into ``parts``, gives each a
first set, and chooses a method for each: ``linear/`` for trees and interval graphs, ``heuristics/``
for greedy, and otherwise the exact method's engine, ``cover/``. All record what they find in an
``incumbent``. Constraints and ``minimum_sets`` use ``pairing/`` and ``masks/`` instead. ``related``
puts other parameters to the same engine, and ``proving/`` writes proofs.
"""
