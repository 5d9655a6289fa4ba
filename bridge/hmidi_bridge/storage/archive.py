"""Zip files, as .mxl and .mscz are, read with a bound on what they unpack to."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..errors import InputError
from . import limits

_MOST_MEMBERS = 10_000


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@contextmanager
def opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            limits.require_at_most(len(members), _MOST_MEMBERS, "files in an archive")
            limits.require_at_most(sum(m.file_size for m in members), limits.FILE_BYTES, "bytes unpacked")
            if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                raise InputError("the archive is packed with a method other than deflate")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError) as error:
        raise InputError(f"the archive is damaged or locked: {error}") from None


def member_bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Unpacks no more than the member's stated size, even if that is a lie."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def with_member(data: bytes, name: str, content: bytes) -> bytes:
    """The archive with one member changed."""
    output = io.BytesIO()
    with opened(data) as old, zipfile.ZipFile(output, "w") as new:
        new.comment = old.comment
        for member in old.infolist():
            new.writestr(member, content if member.filename == name else member_bytes(old, member))
    return output.getvalue()


def packed(members: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in members.items():
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return output.getvalue()
