"""The sections of the benchmark, and running them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from ..errors import MissingExtraError, ParameterError
from ..graph import Graph
from ..results.query import refuse_negative_weights
from ..threads import thread_limit
from . import assignment, costs, gpu, many, measures, ranks, routes, speed, zoo
from .cases import FULL_SCALE, PUBLIC, Bench
from .document import machine, processor, read_document, replace_section
from .tables import Table, literal

Section = tuple[str, Callable[[Bench], Iterable[Table]]]

SECTIONS: dict[str, Section] = {
    "zoo": ("Every shape and size", zoo.zoo),
    "cliffs": ("Hard graphs", zoo.cliffs),
    "speed": ("Large graphs", speed.speed),
    "hops": ("Hop counts", speed.hops),
    "gap": ("Against the GAP suite", speed.against_gap),
    "deltas": ("The choice of Δ", speed.deltas),
    "peers": ("Other libraries", speed.peers),
    "preparation": ("Preparation", costs.preparation),
    "memory": ("Memory", costs.memory),
    "reading": ("Reading files", costs.reading),
    "many": ("Many sources", many.many),
    "routes": ("Pairs, routes and trees", routes.routes),
    "assignment": ("Traffic assignment", assignment.assignment),
    "measures": ("Measures of a whole network", measures.measures_section),
    "gpu": ("DAWN on a GPU", gpu.gpu),
    "dask": ("Dask", many.dask),
    "mpi": ("One graph on MPI", ranks.mpi),
    "networkx": ("The NetworkX backend", many.networkx),
}


def chosen_sections(bench: Bench, names: Sequence[str]) -> dict[str, Section]:
    """Those named, or all. The folder of public graphs is checked before any time is spent."""
    assert bench.data is not None
    if missing := [file for file in PUBLIC.values() if not (bench.data / file).is_file()]:
        raise ParameterError(f"the suite needs {', '.join(missing)} in {bench.data}")
    return {name: SECTIONS[name] for name in names or SECTIONS}


def quick_section(bench: Bench, files: Sequence[tuple[str, Graph]]) -> dict[str, Section]:
    """Generated graphs, then the user's own, each with its name."""
    for name, graph in files:
        refuse_negative_weights(graph, f"the benchmark of {name}")
        if not graph.nedges:
            raise ParameterError(f"{name} has no edges, so there is nothing to measure")
    cases = [bench.case(literal(name), graph) for name, graph in files]
    return {"quick": ("A quick run", partial(speed.quick, files=cases))}


def run_sections(
    bench: Bench, sections: dict[str, Section], output: Path | None, say: Callable[[str], None]
) -> Iterator[str]:
    """Yield each section's Markdown, with its targets. The `output` file gets it without them.

    Each section is saved as soon as it is measured, so an interrupted run keeps its results.
    """
    if output is not None:
        read_document(output)
    for k, (name, (title, measure)) in enumerate(sections.items(), 1):
        say(f"measuring {name} ({k} of {len(sections)})")
        try:
            with thread_limit(bench.threads):
                tables = list(measure(bench))
        except MissingExtraError as error:
            say(f"left out {name}: {error}")
            continue
        conditions = _conditions(bench, name)
        if output is not None:
            saved = "\n\n".join([*(str(table.without_targets()) for table in tables), conditions])
            replace_section(output, "machine", "Machine", machine())
            replace_section(output, name, title, saved)
        content = "\n\n".join([*map(str, tables), conditions])
        yield f"## {title}\n\n{content}\n"
    yield f"## Machine\n\n{machine()}"


def _conditions(bench: Bench, name: str) -> str:
    """The command that measures a section again, without the paths of this machine."""
    words = ["sssp-la bench", f"--suite DATA --section {name}" if bench.data else ""]
    words.append(f"--scale {bench.scale}" if bench.scale != FULL_SCALE or not bench.data else "")
    words.append(f"--trials {bench.trials}" if bench.trials else "")
    words.append(
        "--gap GAP" if bench.gap and name in ("speed", "gap", "peers", "gpu", "quick") else ""
    )
    command = f"{' '.join(filter(None, words))} --threads {bench.threads}"
    return f"These are medians, measured by `{command}` on {processor()}."
