"""Branch-and-price, after section 3 of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà; equation numbers in this package are theirs,
and their clusters are the network's sites. The covering master and GRASP are those of Lima Neto
and others, cited in docs/methods.md.
Reach the method by its name, ``bp``, through `orienteer.compare`.
"""

__all__: list[str] = []
