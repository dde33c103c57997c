"""The data structures, called forms, that can hold the vertices of a priority queue.

A form holds vertices, and reads their keys from an array that its owner changes. An update only
leaves a mark. The real work is done when the form is next asked for a key or for vertices.

These are the lazy batched priority queues of Dong, Gu, Sun and Zhang, "Efficient algorithms and
implementations for parallel SSSP".
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .. import tuning
from ..errors import ParameterError

NOTHING = np.empty(0, np.int64)
#: The length of a dense queue is estimated from one key in this many.
_STRIDE = 509


def true_positions(flags: np.ndarray) -> np.ndarray:
    """A quicker `np.flatnonzero` for a long Boolean array.

    If under a tenth of the flags are true, NumPy uses a loop that branches at each of them. From
    about a fortieth on, its other loop is quicker, so true flags are appended to reach a tenth.
    """
    n, count = len(flags), np.count_nonzero(flags)
    if n // 40 < count <= n // 10:
        flags = np.append(flags, np.ones(n // 8 - count, bool))
    return flags.nonzero()[0][:count]


def distinct(vertices: np.ndarray, n: int = 0) -> np.ndarray:
    """A quicker `np.unique` for vertices below `n`, if `n` is given. It may sort its argument."""
    if 0 < n < 16 * len(vertices):
        present = np.zeros(n, bool)
        present[vertices] = np.True_
        return np.flatnonzero(present)
    vertices.sort()
    first = np.ones(len(vertices), bool)
    np.not_equal(vertices[1:], vertices[:-1], out=first[1:])
    return vertices.compress(first)


class Form(ABC):
    """A set of vertices, ordered by `keys`. `infinity` exceeds every key."""

    def __init__(self, keys: np.ndarray, infinity: float) -> None:
        self._keys, self._infinity = keys, infinity

    @abstractmethod
    def update(self, vertices: np.ndarray) -> None:
        """Insert distinct vertices, or note that their keys have changed."""

    @abstractmethod
    def remove(self, vertices: np.ndarray) -> None:
        """Drop those of some distinct vertices that are present."""

    @abstractmethod
    def contents(self) -> tuple[np.ndarray, np.ndarray]:
        """The vertices and their keys, in no particular order."""

    @abstractmethod
    def lowest(self) -> Any:
        """The least key, as a Python number; `infinity` when the queue is empty."""

    @abstractmethod
    def extract(self, threshold: Any) -> np.ndarray:
        """Remove and return the vertices with key ≤ threshold, a value of the keys' own type."""

    def __len__(self) -> int:
        return len(self.contents()[0])

    def least_keys(self, count: int) -> np.ndarray:
        """Some of the keys, which include the `count` least if there are that many."""
        return self.contents()[1]

    def absorb(self, vertices: np.ndarray, threshold: Any) -> None:
        """Note that these keys have changed, and that those within the threshold were popped."""
        vertices = distinct(vertices, len(self._keys))
        low = self._keys[vertices] <= threshold
        self.remove(vertices.compress(low))
        self.update(vertices.compress(~low))


class SparseQueue(Form):
    """The array form for a short queue: a list of vertices, all of which every query reads."""

    def __init__(self, keys: np.ndarray, infinity: float) -> None:
        super().__init__(keys, infinity)
        #: A removed vertex stays listed until the list is next read.
        self._unlisted, self._removed = np.ones(len(keys), bool), np.zeros(len(keys), bool)
        self._lists, self._any_removed = [NOTHING], False
        self._contents: tuple[np.ndarray, np.ndarray] | None = None
        self._lowest: tuple[Any, Any] = None, None

    def update(self, vertices: np.ndarray) -> None:
        self._lists.append(vertices.compress(self._unlisted[vertices]))
        self._unlisted[vertices], self._contents = np.False_, None
        if self._any_removed:
            self._removed[vertices] = np.False_

    def remove(self, vertices: np.ndarray) -> None:
        self._removed[vertices] = ~self._unlisted[vertices]
        self._any_removed, self._contents = True, None

    def contents(self) -> tuple[np.ndarray, np.ndarray]:
        if self._contents is None:
            lists = self._lists
            members = lists[1] if len(lists) == 2 and lists[0] is NOTHING else np.concatenate(lists)
            if self._any_removed:
                gone = members.compress(removed := self._removed[members])
                self._unlisted[gone], self._removed[gone] = np.True_, np.False_
                members = members.compress(~removed)
            self._lists, self._any_removed = [members], False
            self._contents = members, self._keys[members]
        return self._contents

    def lowest(self) -> Any:
        keys = (self._contents or self.contents())[1]
        if keys is not self._lowest[0]:  # A step may ask for the least key more than once.
            self._lowest = keys, keys.item(keys.argmin()) if len(keys) else self._infinity
        return self._lowest[1]

    def extract(self, threshold: Any) -> np.ndarray:
        members, keys = self._contents or self.contents()
        low = keys <= threshold
        found = low.nonzero()[0]
        taken: np.ndarray = members[found]
        self._unlisted[taken] = np.True_
        is_all = len(found) == len(members)
        self._lists = [NOTHING if is_all else members.compress(np.logical_not(low, out=low))]
        self._contents = None
        return taken

    def absorb(self, vertices: np.ndarray, threshold: Any) -> None:
        """Find the popped vertices by reading the list, which the next query needs anyway."""
        far = vertices.compress(self._keys.take(vertices) > threshold)
        self.update(distinct(far, len(self._keys)))
        members, keys = self.contents()
        if not (stay := keys > threshold).all():
            self._unlisted[members.compress(~stay)] = np.True_
            self._contents = members.compress(stay), keys.compress(stay)
            self._lists = [self._contents[0]]


class DenseQueue(Form):
    """The array form for a long queue: a key for every vertex, infinite if it is not queued."""

    def __init__(self, keys: np.ndarray, infinity: float, length: int = 0) -> None:
        super().__init__(keys, infinity)
        self._vector = np.full(length or len(keys), infinity, keys.dtype)

    def __len__(self) -> int:
        return int(np.count_nonzero(self._vector < self._infinity))

    def estimated_length(self) -> int:
        return _STRIDE * int(np.count_nonzero(self._vector[::_STRIDE] < self._infinity))

    def update(self, vertices: np.ndarray) -> None:
        self._vector[vertices] = self._keys.take(vertices)

    def remove(self, vertices: np.ndarray) -> None:
        self._vector[vertices] = self._infinity

    def contents(self) -> tuple[np.ndarray, np.ndarray]:
        members = self._find(np.less, self._infinity)
        return members, self._vector[members]

    def lowest(self) -> Any:
        return self._vector.min().item()

    def extract(self, threshold: Any) -> np.ndarray:
        taken = self._find(np.less_equal if threshold < self._infinity else np.less, threshold)
        self.remove(taken)
        return taken

    def _find(self, within: np.ufunc, threshold: Any) -> np.ndarray:
        return true_positions(within(self._vector, threshold))


class TournamentQueue(DenseQueue):
    """A tree of minima over blocks of those keys. A query reads only the blocks that matter."""

    _SHIFT = 6
    _BLOCK = 1 << _SHIFT

    def __init__(self, keys: np.ndarray, infinity: float) -> None:
        blocks = -(-len(keys) // self._BLOCK)
        super().__init__(keys, infinity, blocks * self._BLOCK)
        #: Each row of a level is one block. A level holds the row minima of the level before.
        self._levels = [self._vector.reshape(blocks, self._BLOCK)]
        while blocks > 1:
            blocks = -(-blocks // self._BLOCK)
            self._levels.append(np.full((blocks, self._BLOCK), infinity, keys.dtype))
        self._marked: list[np.ndarray] = []
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def update(self, vertices: np.ndarray) -> None:
        self._count -= self._held(vertices)
        super().update(vertices)
        self._count += self._held(vertices)
        self._marked.append(vertices)

    def remove(self, vertices: np.ndarray) -> None:
        self._count -= self._held(vertices)
        super().remove(vertices)
        self._marked.append(vertices)

    def _held(self, vertices: np.ndarray) -> int:
        return int(np.count_nonzero(self._vector[vertices] < self._infinity))

    def least_keys(self, count: int) -> np.ndarray:
        """The least keys lie in the `count` blocks with the least minima, at every level."""
        if count > 32 * tuning.SAMPLED_RANK:
            return super().least_keys(count)
        self._refresh()
        found = np.zeros(1, np.int64)
        for level in reversed(self._levels):
            keys = level.take(found, axis=0).ravel()
            least = keys.argpartition(min(count, len(keys)) - 1)[:count]
            if not len(least := least.compress(keys[least] < self._infinity)):
                break
            found = (found[least >> self._SHIFT] << self._SHIFT) + least % self._BLOCK
        return keys[least]

    def lowest(self) -> Any:
        self._refresh()
        root = self._levels[-1]
        return root.item(root.argmin())

    def _refresh(self) -> None:
        if not self._marked:
            return
        blocks, self._marked = np.concatenate(self._marked), []
        for level, above in zip(self._levels, self._levels[1:], strict=False):
            blocks >>= self._SHIFT
            if len(blocks) > self._BLOCK:  # In a short list, repeats are cheaper to keep.
                blocks = distinct(blocks)
            above.put(blocks, level.take(blocks, axis=0).min(axis=1))

    def _find(self, within: np.ufunc, threshold: Any) -> np.ndarray:
        self._refresh()
        found = np.zeros(1, np.int64)
        for level in reversed(self._levels):
            block, offset = within(level.take(found, axis=0), threshold).nonzero()
            found = (found[block] << self._SHIFT) + offset
        return found


class SwitchingQueue(Form):
    """Uses the sparse or the dense array form, by its size, and may change to a tournament."""

    def __init__(self, keys: np.ndarray, infinity: float, may_become_tournament: bool) -> None:
        super().__init__(keys, infinity)
        self._form: Form = SparseQueue(keys, infinity)
        self._dense_from = max(int(tuning.DENSE_QUEUE_SHARE * len(keys)), 64)
        self._patience = len(keys) if may_become_tournament else np.inf
        #: How many more keys have been read than a tournament would have needed.
        self._regret = 0

    def update(self, vertices: np.ndarray) -> None:
        if len(vertices) > self._dense_from and type(self._form) is SparseQueue:
            self._become(DenseQueue)
        self._form.update(vertices)

    def remove(self, vertices: np.ndarray) -> None:
        self._form.remove(vertices)

    def absorb(self, vertices: np.ndarray, threshold: Any) -> None:
        if len(vertices) > self._dense_from:
            super().absorb(vertices, threshold)
        else:
            self._form.absorb(vertices, threshold)

    def contents(self) -> tuple[np.ndarray, np.ndarray]:
        return self._form.contents()

    def __len__(self) -> int:
        return len(self._form)

    def least_keys(self, count: int) -> np.ndarray:
        keys = self._form.least_keys(count)
        if type(self._form) is not TournamentQueue:
            self._note_reading(len(keys), count)
        return keys

    def lowest(self) -> Any:
        return self._form.lowest()

    def extract(self, threshold: Any) -> np.ndarray:
        form = self._form
        if type(form) is SparseQueue:
            read, taken = len(form.contents()[0]), form.extract(threshold)
            if read - len(taken) > self._dense_from:
                self._become(DenseQueue)
        elif type(form) is DenseQueue:
            read, taken = self._dense_from, form.extract(threshold)
            if form.estimated_length() < self._dense_from / 4 > len(form):
                self._become(SparseQueue)
        else:
            return form.extract(threshold)
        self._note_reading(read, len(taken))
        return taken

    def _note_reading(self, read: int, wanted: int) -> None:
        """Note that this many keys were read in order to find only the `wanted` least."""
        if read > tuning.TOURNAMENT_POP_COST:
            cost = tuning.TOURNAMENT_POP_COST + tuning.TOURNAMENT_VERTEX_COST * wanted
            self._regret = max(self._regret + read - cost, 0)
            if self._regret > 4 * self._patience:  # The change would have paid for itself by now.
                self._become(TournamentQueue)

    def _become(self, form: type[Form]) -> None:
        members = self._form.contents()[0]
        self._form = form(self._keys, self._infinity)
        self._form.update(members)


def make_form(form: str, keys: np.ndarray, infinity: float) -> Form:
    if form not in ("auto", "array", "tournament"):
        raise ParameterError(f"a queue must be 'auto', 'array' or 'tournament'; got {form!r}")
    if form == "tournament":
        return TournamentQueue(keys, infinity)
    return SwitchingQueue(keys, infinity, may_become_tournament=form == "auto")
