"""What is searched: the problems, their dispatching rules and their exact solver."""
