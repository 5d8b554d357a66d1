"""Saves a file so that a failure, such as a full disk, leaves the old one as it was."""

import errno
import os
import secrets
import shutil
from pathlib import Path

_MOST_LINKS = 40


def save(path: Path, content: bytes) -> None:
    """A link is followed, and an old file keeps its permissions, its owner and its other names."""
    if _is_stream(path):
        path.write_bytes(content)
        return
    file = Path(os.path.realpath(path))
    if file.exists() and file.stat().st_nlink > 1:
        _overwrite(file, content)
        return
    try:
        _replace(file, content)
    except OSError as error:
        # The folder is not ours to write to, the file is another user's, or it is mounted into a container.
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY) or not file.exists():
            raise
        _overwrite(file, content)


def _is_stream(path: Path) -> bool:
    """A pipe, a device, or an open file as /dev/stdout names one. To replace it would cut its reader off."""
    if path.exists() and not path.is_file():
        return True
    for _ in range(_MOST_LINKS):
        folder = Path(os.path.realpath(path.parent))
        if folder.match("/proc/*/fd") or folder == Path("/dev/fd"):
            return True
        if not path.is_symlink():
            return False
        path = folder / path.readlink()
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def _replace(file: Path, content: bytes) -> None:
    draft = file.with_name(f".tandem-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            if file.exists():
                _copy_rights(file, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())  # some file systems tell of a lack of room only now
        draft.replace(file)
    finally:
        if draft.exists():
            draft.unlink()


def _copy_rights(file: Path, draft: Path) -> None:
    old, new = file.stat(), draft.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.chown(draft, old.st_uid, old.st_gid)
    shutil.copystat(file, draft)  # with its access control list


def _overwrite(file: Path, content: bytes) -> None:
    """In place. What goes beyond the old end is written first, since only that needs more room."""
    with file.open("r+b", buffering=0) as stream:
        size = stream.seek(0, os.SEEK_END)
        try:
            _write_all(stream.fileno(), content[size:])
        except OSError:
            stream.truncate(size)
            raise
        stream.seek(0)
        _write_all(stream.fileno(), content[:size])
        stream.truncate(len(content))


def _write_all(descriptor: int, content: bytes) -> None:
    rest = memoryview(content)
    while rest:
        rest = rest[os.write(descriptor, rest) :]
    os.fsync(descriptor)
