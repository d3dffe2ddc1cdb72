"""For servers and workers that a test wants to catch in the middle of their work."""

from netzportal.settings import *  # noqa: F403
from netzportal.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.holding.Holding"]
