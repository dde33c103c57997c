"""The parts of the solver check that differ between Windows, macOS and Linux.

Each function takes the platform as an argument, spelt as in `sys.platform`. The behaviour for every
platform can therefore be tested on any machine.
"""

import os
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

WINDOWS = "win32"
#: On Windows, a process that crashes ends with the code of the exception, which lies in this range.
#: The statuses above the range are small negative numbers, as from `return -1`.
_WINDOWS_EXCEPTIONS = range(0x80000000, 0xFFFF0000)


def split_command(command: str, platform: str) -> list[str]:
    """Split a command into words.

    On Windows, only double quotes group words, and a backslash is an ordinary character.
    """
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if platform == WINDOWS:
        words.escape, words.quotes = "", '"'
    return list(words)


def script(words: list[str], file: str, content: str, platform: str) -> str:
    """Return lines for a shell that write `content` to `file`, and then run the command."""
    if platform == WINDOWS:
        command = subprocess.list2cmdline(words)
        return f"@'\n{content}'@ | Set-Content -Encoding ascii {file}\n& {command}"
    return f"cat > {file} <<END\n{content}END\n{shlex.join(words)}"


def is_crash(status: int, platform: str) -> bool:
    """Whether a process with this exit status was ended by the system, and not by its own code."""
    return status in _WINDOWS_EXCEPTIONS if platform == WINDOWS else status < 0


def ending(status: int, platform: str) -> str:
    """Describe how a process ended, in words that complete the sentence "the process …"."""
    if not is_crash(status, platform):
        return f"ended with status {status}"
    if platform == WINDOWS:
        return f"crashed with the exception code 0x{status:08X}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def end_process_tree(process: Any, platform: str) -> None:
    """Kill a process and all the processes that it has started.

    Except on Windows, the process must be the leader of its own process group.
    """
    with suppress(OSError):
        if platform == WINDOWS:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        elif sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


def start_method(platform: str) -> str:
    """Return the method by which `multiprocessing` should start a solver's process.

    Only Linux forks. Windows cannot fork, and the system libraries of macOS may crash in a forked
    process.
    """
    return "fork" if platform == "linux" else "spawn"
