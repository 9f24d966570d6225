"""Campaigns: instances x configurations x seeds, saved run by run, and their statistics."""

from ..catalogue.names import is_available, one_of_each_class
from .report import Report, report
from .results import read, repeat, stored
from .runner import Progress, grid, run
from .statistics import Estimate, deviation

__all__ = [
    "Estimate",
    "Progress",
    "Report",
    "deviation",
    "grid",
    "is_available",
    "one_of_each_class",
    "read",
    "repeat",
    "report",
    "run",
    "stored",
]
