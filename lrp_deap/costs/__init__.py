"""The cost model as kernels use it: segments of routes, what they cost and which limits they break.

The search, the genetic decoder and the depot estimate all price routes here. The checker in
`lrp_deap.model` states the same model separately, so that tests can hold one against the other.
"""
