"""Reading and writing tables and instance files."""
