"""Handing the lessons out, and opening them."""
