import os
import platform
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from benchmarks import engine, publication, sizes
from tests.services.servers import Postgres

PARTS = {"engine": engine.measure, "sizes": sizes.measure, "publication": publication.measure}


def main() -> None:
    parser = ArgumentParser(prog="benchmarks/run", description="Print each figure beside its baseline.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--scale", type=float, default=1, help="a fraction of the full sizes, for a quick look")
    options = parser.parse_args()
    if unknown := {*options.parts} - PARTS.keys():
        parser.error(f"there is no part {min(unknown)}")
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, scale {options.scale:g}\n")
    print("| work | measured | baseline | ratio | target | met |\n|---|--:|---|--:|---|---|", flush=True)
    postgres = Postgres(durable=True)
    try:
        with tempfile.TemporaryDirectory() as folder:
            for part in options.parts or PARTS:
                for figure in PARTS[part](postgres, Path(folder, part), options.scale):
                    print(figure, flush=True)
    finally:
        postgres.remove()


main()
