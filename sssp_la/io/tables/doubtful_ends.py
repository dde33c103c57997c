"""Judge whether the first two columns are the ends of the links, when no header says so."""

from collections.abc import Sequence

from .names import counts_rows, holds_moments, holds_quantities

#: In a table of three columns with fewer rows than this, the first column often counts 1, 2, 3, …
#: by chance.
_COUNT_IS_NO_CHANCE = 5
#: In a table with fewer rows than this, small weights often coincide with ids by chance.
_SHARING_IS_NO_CHANCE = 20


def doubt_about_ends(samples: Sequence[Sequence[str]], by_blanks: bool) -> str | None:
    """Return a reason why columns 0 and 1 may not be the ends, or None if they seem to be."""
    if len(samples) < 3:
        return None
    keep = "source_column=0, target_column=1"
    if reason := _why_not_ids(samples):
        return (
            f"column 0 {reason}, so it may not be the source; "
            f"give source_column=1, target_column=2 to pass it over, or {keep} to keep it"
        )
    ids = {*samples[0], *samples[1]} - {""}
    is_text = any(samples[2]) and not holds_quantities(samples[2]) and not holds_moments(samples[2])
    is_named = not all(map(holds_quantities, samples[:2]))
    if is_text and is_named and (by_blanks or ids & set(samples[2])):
        return (
            f"column 2 holds text such as {next(filter(None, samples[2]))!r}, so a name may "
            f"have been split in two; put quotes around such names, or give {keep} if none is"
        )
    return None


def is_chain(tails: Sequence[str], heads: Sequence[str]) -> bool:
    """Whether most rows start where the row above ends, as those of a path do."""
    return 2 * sum(map(str.__eq__, tails[1:], heads)) >= len(tails) - 1


def _why_not_ids(samples: Sequence[Sequence[str]]) -> str | None:
    first, second, third = samples[:3]
    numbered = [all(map(str.isdigit, cells)) for cells in (second, third)]
    named = [any(cells) and not holds_quantities(cells) for cells in (second, third)]
    if not (all(numbered) or all(named)) or holds_moments(second) or holds_moments(third):
        return None
    if holds_moments(first):
        return "looks like timestamps"
    if all(numbered) and len(first) > 1 and len(set(first)) == 1 and first[0] in set("aeAE"):
        return f"holds only the tag {first[0]!r}"
    shared, both = set(second) & set(third), {*second, *third}
    if not counts_rows(first):
        is_long = len(samples) > 3 or len(first) >= _SHARING_IS_NO_CHANCE
        is_enough = is_long and len(shared) > 1 and len(set(first)) > 1
        is_apart = is_enough and 3 * len(shared) >= len(both) and both.isdisjoint(first)
        return "shares no id with columns 1 and 2, which share many" if is_apart else None
    meet, strays = bool(shared), not is_chain(first, second)
    is_likely = meet and strays and len(first) >= _COUNT_IS_NO_CHANCE
    is_doubtful = (all(named) or is_likely) if len(samples) == 3 else (meet or strays)
    return "only counts the rows" if is_doubtful else None
