"""schemathesis against a throwaway desk on PostgreSQL, once as each kind of caller."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.services.servers import Postgres
from tests.services.site import Site

CALLERS = {
    "editor": "^/api/v1/(?!people|contributions)",
    "administrator": "^/api/v1/people",
    "contributor": "contributions",
}

# Records that the desk has, so that requests get past their 404.
CONFIG = """[parameters]
"path.id" = 2
"path.code" = "MB-STE-0144"
"path.name" = "CN"
"""


def main(examples: str) -> int:
    postgres, failures = Postgres(), 0
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), DATABASE_URL=postgres.create("fuzzed"), DESK_FEED_RATE="600/second")
        Path(folder, "schemathesis.toml").write_text(CONFIG)
        try:
            tokens = site.founded().call("tests.services.worked.work")
            site.web()
            for role, paths in CALLERS.items():
                options = ["--checks=not_a_server_error", f"--max-examples={examples}", "--seed=1"]
                options += [f"--include-path-regex={paths}", f"--header=Authorization: Bearer {tokens[role]}"]
                program = Path(sys.executable).with_name("schemathesis")
                command = [program, "run", f"{site.url}/api/v1/schema/", "--phases=coverage,fuzzing", *options]
                failures += subprocess.run(command, cwd=folder).returncode
            print(*(line for line in site.log().splitlines() if '"error"' in line), sep="\n")
            site.command("verify")
        finally:
            site.stop()
            postgres.remove()
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if sys.argv[1:] else "20"))
