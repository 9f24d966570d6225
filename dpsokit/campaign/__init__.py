"""Campaigns: instances x configurations x seeds, saved run by run, and their statistics."""

from ..catalogue.names import is_available, one_of_each_class
from .running.runner import Progress, grid, run
from .statistics.measures import Estimate, deviation
from .statistics.report import Report, report
from .storage.frames import read, repeat, stored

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
