"""Write a file under a temporary name and then rename it, so that no partial file is left."""

import os
import secrets
import signal
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

#: Names of descriptors that are open already. They may lead to a regular file, as in `>> log`.
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")
#: The signals that end a process without running its `finally` blocks.
_FATAL = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_UNFINISHED: set[Path] = set()


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a temporary binary file, which replaces `path` if the `with` block ends without error.

    An existing file keeps its permissions. If `path` is a symbolic link, the file that the link
    points to is replaced. A device or a pipe cannot be replaced, so it is written directly. If the
    file cannot be written, an `OSError` is raised.
    """
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and (not stat.S_ISREG(mode) or os.fspath(path).startswith(_DESCRIPTORS)):
        with open(path, "ab") as stream:
            yield stream
        return

    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".sssp_la-{secrets.token_hex(8)}.tmp")
    try:
        with _removed_at_the_end(temporary):
            with open(temporary, "xb") as file:
                if mode is not None:
                    temporary.chmod(stat.S_IMODE(mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(temporary, target)
    except OSError as error:
        if error.filename == str(temporary):  # a name that the user has never seen
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise


@contextmanager
def _removed_at_the_end(path: Path) -> Iterator[None]:
    """Remove the file when the block ends, and also if a fatal signal arrives before that.

    A signal for which the program has installed its own handler is left alone.
    """
    is_main = threading.current_thread() is threading.main_thread()
    caught = [number for number in _FATAL if is_main and signal.getsignal(number) == signal.SIG_DFL]
    _UNFINISHED.add(path)
    try:
        for number in caught:
            signal.signal(number, _tidy_and_die)
        yield
    finally:
        path.unlink(missing_ok=True)
        _UNFINISHED.discard(path)
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _tidy_and_die(number: int, frame: object) -> None:
    for path in list(_UNFINISHED):
        path.unlink(missing_ok=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    raise SystemExit(128 + number)  # a container's first process ignores the signal
