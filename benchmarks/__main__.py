"""`python -m benchmarks [NAME...]` runs all benchmarks, or those named."""

import subprocess
import sys
from argparse import ArgumentParser

NAMES = ("portfolio", "exit_points", "load_profiles", "billing", "pdfs", "api", "sizing")


def run_all() -> int:
    parser = ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    chosen = parser.parse_args().names or NAMES
    if unknown := [name for name in chosen if name not in NAMES]:
        parser.error(f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    statuses = [subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]) for name in chosen]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(run_all())
