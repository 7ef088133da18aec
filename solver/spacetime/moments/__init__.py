"""Moments of time, cut from the light cones.

A moment is a polar slice: in the metric ds² = −α² dT² + a² dr² + r² dΩ², it is all of space at one T. The
lapse α is the pace of a clock at rest, and a = 1/√(1 − 2m/r) says how much space is stretched.

Further out, a slice meets ever earlier cones. So it passes through up to three regions: the inside of the
event horizon, the run's own cones, and the region before the first cone.
"""
