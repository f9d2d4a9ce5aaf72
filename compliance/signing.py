"""The desk's Ed25519 key. It lives in a file, so that whoever holds only the database cannot sign."""

import re
from pathlib import Path

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings

from pricing_desk.common.keys import write_secret
from pricing_desk.common.refusals import Refused


def key_file() -> Path:
    return settings.DESK_HOME / "signing_key"


def ensure_key() -> None:
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    write_secret(key_file(), pem)


def public_key() -> str:
    return _private_key().public_key().public_bytes_raw().hex()


def sign(message: bytes) -> str:
    return _private_key().sign(message).hex()


def is_signed(message: bytes, signature: str, key: str) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).verify(bytes.fromhex(signature), message)
    except (InvalidSignature, ValueError):
        return False
    return True


def checked_key(text: str) -> str:
    if not re.fullmatch("[0-9a-f]{64}", key := text.strip().lower()):
        raise Refused(f"“{text}” is not a public key: one has 64 hexadecimal digits.")
    return key


def _private_key() -> Ed25519PrivateKey:
    if not key_file().exists():
        raise Refused("The desk's signing key is missing. Restore it from a backup, or run init to make a new one.")
    try:
        key = serialization.load_pem_private_key(key_file().read_bytes(), None)
    except (ValueError, TypeError):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise Refused("The desk's signing key is damaged. Restore it from a backup.")
    return key
