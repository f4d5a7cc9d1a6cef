"""`split`: the hybrid heuristic of "The Clustered Team Orienteering Problem".

`search` alternates between two steps. An ALNS removes and inserts whole clusters (`repair`). Then
its routes are joined to a giant tour, which a beam search splits again (`beam`), guided by a
knapsack bound (`bound`).
"""
