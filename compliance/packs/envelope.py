"""A pack is an ordinary ZIP archive whose comment, at its very end, signs every byte before it."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from compliance import signing
from pricing_desk.common.refusals import Refused

MARK = b"pricing-desk-pack-1 "
SIGNATURE = 128  # hexadecimal digits
COMMENT = len(MARK) + 65 + SIGNATURE


@contextmanager
def signed_archive(file: IO[bytes]) -> Iterator[ZipFile]:
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        archive.comment = MARK + signing.public_key().encode() + b" " + b"0" * SIGNATURE
        yield archive
    file.write(signing.sign(_message(file)).encode())
    file.seek(0)


def signer_of(file: IO[bytes], name: str) -> str:
    """The public key whose signature holds over the whole file."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - COMMENT))
    if not (found := re.fullmatch(MARK + rb"([0-9a-f]{64}) ([0-9a-f]{128})", file.read())):
        raise Refused(f"{name} does not end in an audit pack's signature: it is no pack, or it was changed.")
    key, signature = (part.decode() for part in found.groups())
    if not signing.is_signed(_message(file), signature, key):
        raise Refused(f"{name} does not match its signature: it was changed after it was made.")
    return key


def _message(file: IO[bytes]) -> bytes:
    """Leaves the file at its signature."""
    left, digest = file.seek(0, os.SEEK_END) - SIGNATURE, hashlib.sha256()
    file.seek(0)
    while left and (chunk := file.read(min(left, 2**20))):
        digest.update(chunk)
        left -= len(chunk)
    return MARK + digest.digest()
