"""Compiled twins: the same runs as the plain functions, for those too slow in Python."""
