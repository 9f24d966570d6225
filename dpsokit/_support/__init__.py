"""Small helpers that know nothing of swarms or schedules."""
