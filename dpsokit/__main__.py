"""`python -m dpsokit` is the same as the `dpsokit` command."""

from .cli import main

main()
