"""Exact linear programming: three engines behind the one narrow `interface`.

`tableau` is the dense simplex method, which is fastest on small models. `revised` works on a
sparse factorisation. `guide` puts a floating-point solver in front of that, and proves what it
suggests. `choice` says which engine a model gets.
"""
