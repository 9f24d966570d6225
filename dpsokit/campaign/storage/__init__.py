"""The results file: its columns, reading it and writing it."""
