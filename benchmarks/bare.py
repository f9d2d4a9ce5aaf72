"""Settings that add a bare signed-in page and a bare authenticated API view, behind the desk's own middleware."""

from pricing_desk.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare_urls"
