"""The option `--mpi`.

Every MPI process, or rank, runs the command on its own share of the graph. Only rank 0 prints.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from .exits import BadInput

if TYPE_CHECKING:
    from ..graph import Graph
    from ..io import Edges, Request
    from ..results.paths import ShortestPaths

_FLAG = "--mpi"


class OnRanks(click.Command):
    """A command that takes --mpi.

    The flag is detected before the other arguments are parsed, so that even a mistyped option is
    reported by only one rank.
    """

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        text = "Divide the graph among the MPI processes that mpiexec has started."
        self.params.append(click.Option([_FLAG], is_flag=True, expose_value=False, help=text))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[_FLAG] = _FLAG in args[: args.index("--") if "--" in args else None]
        with _together(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _together(ctx, ctx.params):
            return super().invoke(ctx)


def is_on() -> bool:
    ctx = click.get_current_context(silent=True)
    return ctx is not None and bool(ctx.meta.get(_FLAG))


def read_share(source: Any, request: "Request") -> "Edges":
    from ..ranks import process, reading

    if not isinstance(source, str | os.PathLike):
        raise click.UsageError("with --mpi every rank opens the file, so it cannot be '-'")
    return reading.read_share(process.team_of(), source, request)


def graph_of_shares(
    edges: "Edges", directed: bool | None, duplicates: str | None, no_through: Any
) -> "Graph":
    from ..ranks import partition, process

    team = process.team_of()
    return partition.shared_graph(team, edges, directed is False, duplicates, no_through)


def is_done(result: "ShortestPaths", needs_parents: bool) -> bool:
    """Whether this rank has finished, and leaves the output to rank 0.

    Rank 0 cannot compute the parents alone, so all ranks first compute them if they are needed.
    """
    if not is_on():
        return False
    from ..ranks.process import team_of
    from ..results.paths import answer_of

    team = team_of()
    if any(team.collect(needs_parents)) and answer_of(result).query.semiring.selects:
        _ = result.parents
    team.agree("the answer is complete")
    return team.rank > 0


@contextmanager
def _together(ctx: click.Context, given: dict[str, Any] | None = None) -> Iterator[None]:
    if not ctx.meta[_FLAG]:
        yield
        return
    from ..ranks.process import team_of

    team = team_of()
    if team.rank and given is None:
        silence = os.open(os.devnull, os.O_WRONLY)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(silence, stream.fileno())
    with team.together():
        try:
            if given is not None:
                _compare(team.collect(given | {"file": None, "threads": None}))
            yield
        except click.UsageError as error:  # it holds the context, which cannot be sent
            if not team.rank:
                raise
            raise BadInput(f"on rank {team.rank}: {error.format_message()}") from None


def _compare(arguments: list[dict[str, Any]]) -> None:
    """Each machine may have its own path to the file, and its own number of threads."""
    for rank, theirs in enumerate(arguments):
        if names := [name for name in theirs if repr(theirs[name]) != repr(arguments[0][name])]:
            raise BadInput(f"ranks 0 and {rank} were given different {names[0]}; start all alike")
