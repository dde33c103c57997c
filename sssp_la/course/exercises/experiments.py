"""The exercises of notebook 11, which read the tables that `compare` returns."""

from typing import Any

from ..answers import number, require, wrong_form

_MOST_ROUNDS = 40


def best_width(answer: Any, by_width: Any) -> None:
    delta = number(answer)
    rows = {row["delta"]: row for row in by_width if row["graph"] == "social"}
    require(
        delta in rows,
        f"Answer with a value from the column `delta`, which has {', '.join(map(str, rows))}.",
    )
    chosen = rows[delta]
    require(
        chosen["rounds"] <= _MOST_ROUNDS,
        f"With that Δ, the social graph takes {chosen['rounds']} rounds. First keep only the rows "
        f"of the social graph that have at most {_MOST_ROUNDS} rounds.",
    )
    require(
        all(
            row["nTrav"] >= chosen["nTrav"] or row["rounds"] > _MOST_ROUNDS for row in rows.values()
        ),
        "That Δ takes few enough rounds, but so does another Δ that reads fewer edges. Among the "
        f"rows with at most {_MOST_ROUNDS} rounds, find the least `nTrav`.",
    )


def verdict(answer: Any) -> None:
    if not isinstance(answer, str):
        raise wrong_form(answer, 'one string, such as `table[0]["verdict"]`')
    word = answer.strip().lower()
    slips = {
        "right": "That is the verdict if no weight is negative. Pass `weights=negative_first` to "
        '`compare`, and run the method "dijkstra".',
        "wrong": "Dijkstra's algorithm could give wrong distances here, but the library looks at "
        "the weights before it starts. Run the comparison, and read the column `problem` too.",
    }
    otherwise = 'Run the comparison. If its result is `table`, answer with `table[0]["verdict"]`.'
    require(word == "refused", slips.get(word, otherwise))


CHECKS = best_width, verdict
