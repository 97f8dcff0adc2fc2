"""The release number. Raise it with every release: a search refuses a worker with another."""

__version__ = "1.2.0"
