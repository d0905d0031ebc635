"""Temperature loggers' exports: Tinytag, HOBO, iButton, Lascar, TOMST and plain tables."""

from .reader import read_logger
from .readings import LoggerOptions, Readings

__all__ = ["LoggerOptions", "Readings", "read_logger"]
