"""Keeping files as evidence. Whoever stores or downloads one has already decided that the actor may."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files import File
from django.http import FileResponse

from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.journal import record
from submissions.models import Document

LARGEST = 100 * 2**20


def store_document(actor: User, name: str, content: IO[bytes]) -> Document:
    """The file is safely on disk before its record exists, so no record ever points at nothing."""
    settings.MEDIA_ROOT.mkdir(mode=0o700, parents=True, exist_ok=True)
    name = "".join(filter(str.isprintable, name))[-200:].strip() or "unnamed"
    digest, size = hashlib.sha256(), 0
    with tempfile.TemporaryDirectory(dir=settings.MEDIA_ROOT, prefix=".incoming") as folder:
        incoming = Path(folder, "file")
        with incoming.open("wb") as copy:
            while chunk := content.read(2**20):
                if (size := size + len(chunk)) > LARGEST:
                    raise Refused(f"{name} is over the limit of {LARGEST // 2**20} MB.", "file")
                digest.update(chunk)
                copy.write(chunk)
            copy.flush()
            os.fsync(copy.fileno())
        if not size:
            raise Refused(f"{name} is empty.", "file")
        document = Document(name=name, sha256=digest.hexdigest(), size=size, added_at=clock.now(), added_by=actor)
        document.path.parent.mkdir(exist_ok=True)
        incoming.replace(document.path)
    record(actor, "document.stored", document)
    return document


def store_upload(actor: User, file: File | None) -> Document | None:
    return None if file is None else store_document(actor, Path(file.name or "").name, file)


def download(actor: User, document: Document) -> FileResponse:
    """Always as a download of no type, so that a browser never runs what a source sent."""
    if not document.path.exists():
        raise Refused("The file is no longer stored.")
    record(actor, "document.opened", about=document)
    return FileResponse(
        document.path.open("rb"), as_attachment=True, filename=document.name, content_type="application/octet-stream"
    )


def check_documents() -> Iterator[str]:
    for document in Document.objects.order_by("id").iterator():
        if not document.path.exists():
            yield f"The file of {document} ({document.reference}) is missing."
            continue
        with document.path.open("rb") as stored:
            if hashlib.file_digest(stored, "sha256").hexdigest() != document.sha256:
                yield f"The file of {document} ({document.reference}) does not match its hash."
