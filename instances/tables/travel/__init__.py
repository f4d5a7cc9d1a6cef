"""Travel times in a file of their own, as route planners and spreadsheets give them.

`reading` tells the three forms apart: a `square` of rows and columns, a list of `pairs`, and the
saved `reply` of a routing service. `times` has what they share.
"""
