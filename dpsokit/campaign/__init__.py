"""Campaigns: instances x configurations x seeds, saved run by run, and their statistics."""

from ..catalogue.names import is_available, one_of_each_class
from .contest.tournament import Tournament, tournament
from .running.campaign import Progress
from .running.runner import grid, repeat, run
from .statistics.measures import Estimate, deviation
from .statistics.report import Report, report
from .storage.frames import read, stored

__all__ = [
    "Estimate",
    "Progress",
    "Report",
    "Tournament",
    "deviation",
    "grid",
    "is_available",
    "one_of_each_class",
    "read",
    "repeat",
    "report",
    "run",
    "stored",
    "tournament",
]
