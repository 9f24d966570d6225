"""What the runs say: measures, tests and the report."""
