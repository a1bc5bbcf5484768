"""The `qrsolve` command."""

from addin.cli.process import main

__all__ = ["main"]
