import os
import subprocess
import sys

import pytest

from benchmarks.__main__ import NAMES
from tests.samples import ROOT


@pytest.mark.parametrize("module", ["benchmarks", *(f"benchmarks.{name}" for name in NAMES)])
def test_each_starts_without_settings(module):
    bare = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    printed = subprocess.check_output([sys.executable, "-m", module, "--help"], env=bare, cwd=ROOT)
    assert printed.startswith(b"usage: python -m benchmarks")
