"""One station in Manhattan distance: the exact trade-off, in the order of its proof.

1. `worst`: the worst distance is the largest of four linear parts, which give C_opt and the FVD.
2. `mean`: the mean is a convex function of x plus one of y, and M_opt is the box of their medians.
3. `staircase`: the Pareto set leads from M_opt to C_opt by the gentler slope first. This is the
   method of Roostapour, Kiarazm and Davoodi.
4. `pieces`: that set as polygons.

The rest builds on it: `outliers`; `land`, with `restricted` and `envelope`; `zone`; and `scores`,
with `counting`.
"""
