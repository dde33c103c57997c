"""Run a program in any language as a solver.

The program reads a Matrix Market file, and prints the distances.
"""

import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

import numpy as np

from ..errors import ParameterError
from .case import Case
from .debugging import printed_text
from .platforms import end_process_tree, ending, is_crash, script, split_command
from .report import numeral
from .worker import Reply

_PLACEHOLDER = re.compile(r"\{(file|source|source0|delta)\}")
_UNREACHED = "unreached", "unreachable", "none", "null", "∞"
#: A line that speaks of a negative cycle, and does not deny it.
_CYCLE = re.compile(r"^(?!.*\b(no|not|none|false|without)\b)(?=.*negative).*cycle", re.I | re.M)
#: The output may have `_BYTES_EACH` bytes for each vertex, plus `_BYTES_MORE` bytes.
_BYTES_EACH, _BYTES_MORE = 1024, 1 << 16


class Program:
    """A solver that is started by a command with placeholders such as {file} and {source}.

    The command is split into words before the placeholders are filled in, so a path that contains a
    space remains one argument.
    """

    first_id = 1

    def __init__(self, command: str, folder: Path, platform: str = sys.platform) -> None:
        self._platform = platform
        try:
            self._words = split_command(command, platform)
        except ValueError as error:
            raise ParameterError(f"the command cannot be split into words: {error}") from None
        self._named = set(_PLACEHOLDER.findall(command))
        if "file" not in self._named or not self._named & {"source", "source0"}:
            raise ParameterError('the command needs {file} and {source}: "./sssp {file} {source}"')
        if shutil.which(self._words[0]) is None:
            raise ParameterError(f"there is no program {self._words[0]!r} that can be run")
        self._file = folder / "graph.mtx"

    def start(self, seconds: float) -> Reply:
        return Reply(takes_delta="delta" in self._named)

    def run(self, case: Case, seconds: float) -> Reply:
        given = case.matrix_market(comments=False).encode()
        self._file.write_bytes(given)
        most = _BYTES_EACH * case.n + _BYTES_MORE
        words = self._filled(case, str(self._file))
        status, output, errors = _run(words, seconds, most, self._platform)
        if status is None:
            reply = Reply("timeout", f"gave no answer in {seconds:g} s")
        elif len(output) > most:
            reply = Reply("bad output", f"it printed more than {most:,} bytes")
        elif status:
            last = errors.decode(errors="replace").strip().rpartition("\n")[2][-300:]
            text = f"the program {ending(status, self._platform)}: {last}".removesuffix(": ")
            crashed = is_crash(status, self._platform)
            reply = Reply("crash" if crashed else "error", text, declined=not crashed)
        elif not self._file.is_file() or self._file.read_bytes() != given:
            reply = Reply("changed input", "the file that it was given is not the same afterwards")
        else:
            reply = _parsed(output.decode(errors="replace"), case.n)
        return reply._replace(printed=printed_text(bytes(errors)))

    def reproduction(self, case: Case) -> str:
        words, content = self._filled(case, "graph.mtx"), case.matrix_market(comments=False)
        return script(words, "graph.mtx", content, self._platform)

    def _filled(self, case: Case, file: str) -> list[str]:
        source, delta = case.source, numeral(case.delta)
        values = {"file": file, "source": source + 1, "source0": source, "delta": delta}
        return [_PLACEHOLDER.sub(lambda found: str(values[found[1]]), w) for w in self._words]


def _run(
    words: list[str], seconds: float, most: int, platform: str
) -> tuple[int | None, bytearray, bytearray]:
    """Run the program, and return its exit status, its output and its standard error.

    The status is None if the time ran out. Of a long standard error, only the beginning and the end
    are kept.
    """
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        words, 0, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True
    )
    output, errors = bytearray(), bytearray()

    def drain(stream: IO[bytes], into: bytearray) -> None:
        with stream:
            while len(output) <= most and (block := stream.read(_BYTES_MORE)):
                into += block
                del errors[_BYTES_MORE:-_BYTES_MORE]
        if len(output) > most:
            process.kill()

    streams = (process.stdout, output), (process.stderr, errors)
    readers = [threading.Thread(target=drain, args=pair, daemon=True) for pair in streams]
    try:
        for reader in readers:
            reader.start()
        status = process.wait(seconds)
    except subprocess.TimeoutExpired:
        status = None
    finally:
        end_process_tree(process, platform)
        process.wait()
    for reader in readers:
        reader.join(5)
    return status, output, errors


def _parsed(output: str, n: int) -> Reply:
    """Parse n distances, or n lines of "vertex distance". A line of headings may come first."""
    if _CYCLE.search(output):
        return Reply("wrong", "it reported a negative cycle, but none is reached", declined=True)
    rows = [row for line in output.splitlines() if (row := re.findall(r"[^\s,:;\[\]]+", line))]
    if rows and all(_number(word) is None for word in rows[0]):
        del rows[0]
    words = [word for row in rows for word in row]
    if strange := [word for word in words if _number(word) is None]:
        return Reply("bad output", f"it printed {strange[0][:40]!r}, which is not a number")
    numbers = np.array([_number(word) for word in words], np.float64)
    if len(numbers) == n:
        return Reply(distances=numbers)
    if len(numbers) == 2 * n and len(rows) == n:
        ids, order = numbers[::2], np.argsort(numbers[::2])
        if any(np.array_equal(ids[order], np.arange(n) + first) for first in (0, 1)):
            return Reply(distances=numbers[1::2][order])
    text = f'it must print {n:,} distances, or {n:,} lines of "vertex distance"'
    return Reply("bad output", f"{text}; got {output[:60]!r}")


def _number(word: str) -> float | None:
    try:
        return np.inf if word.lower() in _UNREACHED else float(word)
    except ValueError:
        return None
