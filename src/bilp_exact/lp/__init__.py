"""The LP engines of branch and cut, behind the one narrow `interface`.

`dense` is the packed tableau, which is fastest on small models. `sparse` is the exact revised
simplex. `guided` puts a floating-point `guide`, such as `highs`, in front of that, and proves what
it suggests with a `safe_bound`. `choice` says which one a model gets, and
`image` is the border between floats and exact numbers.
"""
