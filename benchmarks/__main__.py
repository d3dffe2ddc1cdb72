"""`python -m benchmarks [NAME...]` runs all benchmarks, or those named."""

import subprocess
import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules


def names() -> list[str]:
    """A benchmark is a module of this package that has a `main`."""
    modules = (each.name for each in iter_modules([str(Path(__file__).parent)]))
    return [
        name
        for name in modules
        if name != "__main__" and hasattr(import_module(f"benchmarks.{name}"), "main")
    ]


def run_all() -> int:
    known = names()
    parser = ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    chosen = parser.parse_args().names or known
    if unknown := [name for name in chosen if name not in known]:
        parser.error(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    statuses = [subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]) for name in chosen]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(run_all())
