"""`cuts`: the cutting-plane method of Yahiaoui, Moukrim and Serairi, on the three-index model.

`cutting_planes` takes these steps:

1. Add the valid `inequalities`, for which `incompatibilities` finds what cannot go together.
2. Solve the LP, and add the subtour cuts that minimum cuts show to be violated (`subtours`).
3. Solve the MILP, cut off its subtours, repair it to a plan, and repeat until no subtour is left.
"""
