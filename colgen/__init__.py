"""Branch-and-price, after section 3 of "The Set Team Orienteering Problem".

The paper is by Nguyen, Martinelli, Pham and Hà; equation numbers in this package are theirs.
Reach the method by its name, ``bp``, through `orienteer.compare`.
"""

__all__: list[str] = []
