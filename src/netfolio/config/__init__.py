"""The config: its keys, their checks, and the files that document them."""
