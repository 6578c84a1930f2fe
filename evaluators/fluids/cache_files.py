"""Checksummed files in the cache folder. A file that cannot be read or written is a cache miss."""

import contextlib
import hashlib
import uuid
from functools import cache
from importlib.metadata import version
from pathlib import Path

from ..cache import cache_folder

_DIGEST_SIZE = hashlib.sha256().digest_size


@cache
def _coolprop_version() -> str:
    return version("CoolProp")


def cache_path(file_name: str) -> Path:
    return cache_folder() / "fluids" / f"coolprop-{_coolprop_version()}" / file_name


def _digest(file_name: str, content: bytes) -> bytes:
    # With the name in the checksum, one fluid's file cannot pass for another's.
    return hashlib.sha256(file_name.encode() + content).digest()


def read_cached(file_name: str) -> bytes | None:
    """What `write_cached` stored, or None if it is missing or damaged."""
    try:
        stored = cache_path(file_name).read_bytes()
    except OSError:
        return None
    content, digest = stored[:-_DIGEST_SIZE], stored[-_DIGEST_SIZE:]
    return content if digest == _digest(file_name, content) else None


def write_cached(file_name: str, content: bytes) -> bool:
    """Store `content` by an atomic rename, so that writers need no lock. False if that fails."""
    path = cache_path(file_name)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content + _digest(file_name, content))
        draft.replace(path)
    except OSError:
        return False
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    return True
