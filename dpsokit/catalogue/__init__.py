"""Instances by name: our own, the public benchmarks, and their known costs."""
