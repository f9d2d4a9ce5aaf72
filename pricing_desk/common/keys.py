import os
from pathlib import Path


def write_secret(path: Path, secret: bytes) -> None:
    """Readable by its owner alone. One that is already there stays."""
    if not path.exists():
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(secret)
