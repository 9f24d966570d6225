"""Compiled twins of the plain Python operators. Tests hold each pair equal.

Kernels allocate nothing and return only numbers: their callers own every array. Arrays about jobs
are indexed by job number, so their entry 0 is spare.
"""
