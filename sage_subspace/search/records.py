"""The records in which the rooms of the engine speak. They need the kernel alone, and no Sage."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations
from threading import Event
from typing import NamedTuple, TypeAlias

from sage_subspace.kernel.matrix import Field, Matrix, field, from_integers
from sage_subspace.kernel.packing import Graph
from sage_subspace.kernel.words import WordArray
from sage_subspace.support.types import PackedArray, PackedMatrix

#: A matrix, or a subspace, as the integers whose base-q digits are its rows.
Rows: TypeAlias = tuple[int, ...]

#: The increasing dimensions of a flag. A k-space has the type ``(k,)``.
Type: TypeAlias = tuple[int, ...]

#: The seconds between two reports of a solver on its best solution so far.
REPORT_EVERY = 5


class Element(NamedTuple):
    """A member of ΓL(n, q): a matrix, followed by a power of the Frobenius map."""

    rows: Rows
    power: int = 0


Generators: TypeAlias = tuple[Element, ...]


def element(A: PackedMatrix, power: int = 0) -> Element:
    """Return a packed matrix as an element."""
    return Element(tuple(A.integers()), power)


@dataclass(frozen=True)
class Ambient:
    """The space GF(q)^n."""

    p: int
    modulus: tuple[int, ...]
    n: int

    @property
    def field(self) -> Field:
        return field(self.p, self.modulus)

    @property
    def q(self) -> int:
        return self.field.q

    def number(self, n: int, k: int) -> int:
        """Return the number of k-subspaces of GF(q)^n."""
        bases = math.prod(self.q ** (n - i) - 1 for i in range(k)) if 0 <= k <= n else 0
        return bases // math.prod(self.q ** (i + 1) - 1 for i in range(k))

    def number_of(self, type: Type) -> int:
        """Return the number of flags of a type."""
        return math.prod(self.number(above, k) for k, above in zip(type, [*type[1:], self.n]))

    def bytes_of(self, k: int) -> int:
        """Return the memory that a k-space takes in an array."""
        return 8 * k * (1 + (self.n - 1) // (64 if self.q == 2 else 8))

    def matrix(self, rows: Sequence[int]) -> Matrix:
        """Return the packed matrix of n columns with these rows."""
        return from_integers(self.field, self.n, rows)

    def matrices(self, generators: Generators) -> list[Matrix]:
        """Return the matrices of a linear group."""
        if any(g.power for g in generators):
            raise ValueError("a semilinear group needs a search that lists all subspaces")
        return [self.matrix(g.rows) for g in generators]

    def subspaces(self, n: int, k: int) -> WordArray:
        """Return all k-subspaces of GF(q)^n: for each set of pivots, all fillings of the dots."""
        q, result = self.q, WordArray(self.field, n, k)
        for pivots in combinations(range(n), k):
            dots = [(i, j) for i in range(k) for j in range(pivots[i], n) if j not in pivots]
            steps = [q**j if row == i else 0 for i, j in dots for row in range(k)]
            base = from_integers(self.field, n, [q**j for j in pivots])
            result.append_coset(base, from_integers(self.field, n, steps))
        return result


@dataclass(frozen=True)
class Space(Ambient):
    """The k-spaces of GF(q)^n, of which no two may share a j-space."""

    k: int
    j: int

    def array(self, words: Iterable[Rows]) -> WordArray:
        """Return the array of some k-spaces in echelon form."""
        result = WordArray(self.field, self.n, self.k)
        for rows in words:
            result.append(self.matrix(rows))
        return result


class Relation(Enum):
    """In how many of the chosen objects each part must lie, as compared with the index."""

    AT_MOST = "at most"
    AT_LEAST = "at least"
    EXACTLY = "exactly"

    def merit(self, size: int) -> float:
        """Return a number that is larger for a better size. Size 0 means that nothing was found."""
        if self is Relation.AT_LEAST:
            return -size if size else -math.inf
        return size


@dataclass(frozen=True)
class Question:
    """The *objects* are the flags of some types. The condition is on their parts, or on distances.

    ``parts`` has, for each type of object, the types of its *parts*. The parts of a subspace are
    the subspaces of those dimensions that it contains or lies in. The parts of a longer flag are
    its subflags. Without ``parts``, two objects *clash* unless their distance is in ``distances``.
    """

    ambient: Ambient
    types: tuple[Type, ...]
    parts: tuple[tuple[Type, ...], ...] = ()
    relation: Relation = Relation.AT_MOST
    index: int = 1
    distances: frozenset[int] = frozenset()

    @property
    def objects(self) -> int:
        return sum(map(self.ambient.number_of, self.types))


class OrbitUnion(NamedTuple):
    """A group and at least one object of each of some orbits, in the coordinates of the user.

    A subspace is its echelon form, and a flag is a basis whose first rows span its subspaces.
    """

    generators: Generators
    objects: PackedArray


class Orbits(NamedTuple):
    """Some orbits of a group as tasks exchange them, and the number of objects in them.

    Only the kind of task that made the bytes can read them.
    """

    generators: Generators
    words: bytes
    size: int


@dataclass(frozen=True)
class System:
    """What a group leaves of a question: a *column* for each orbit that may be chosen.

    Column i has the weight ``weights[i]``, the length of its orbit. Its nonzero entries are
    ``counts[offsets[i]:offsets[i + 1]]``, in the rows at the same places of ``members``. ``counts``
    may be empty if all are 1. In each row, the sum of the chosen columns must stand in the relation
    to the index. A system with a ``graph`` has no rows, and no two chosen columns may be joined.
    """

    weights: Sequence[int]
    offsets: Sequence[int] = ()
    members: Sequence[int] = ()
    counts: Sequence[int] = ()
    rows: int = 0
    relation: Relation = Relation.AT_MOST
    index: int = 1
    graph: Graph | None = None
    #: By counting, no choice of these columns has a better weight. 0 says that there is no choice.
    bound: int | None = None
    #: Whether no orbit was left out for want of time or room.
    is_complete: bool = True

    def weight(self, chosen: Iterable[int]) -> int:
        return sum(self.weights[i] for i in chosen)


class Clock:
    """Tells a task when to report, and when to end. It remembers the latter."""

    def __init__(self, seconds: float, stop: Event | None = None) -> None:
        self.deadline, self.stop, self.has_rung = time.monotonic() + seconds, stop, False
        self._reported = time.monotonic()

    def is_report_due(self) -> bool:
        if time.monotonic() < self._reported + REPORT_EVERY:
            return False
        self._reported = time.monotonic()
        return True

    def rings(self) -> bool:
        if time.monotonic() > self.deadline or (self.stop and self.stop.is_set()):
            self.has_rung = True
        return self.has_rung


def ignore(report: object) -> None:
    """Take a report that nobody needs."""


class Attempt(NamedTuple):
    """What a solver is given beside its system. Unless the clock rings, this fixes its result."""

    seed: int
    #: The columns to begin with. They need not be a solution.
    start: Sequence[int]
    #: The work to do, in steps of about two nanoseconds.
    steps: int
    #: A weight at which to stop.
    enough: int
    clock: Clock
    #: Is given the best columns so far, whenever the clock says that a report is due.
    report: Callable[[Sequence[int]], None] = ignore


class Choice(NamedTuple):
    """The columns that a solver chose; none if it found no solution."""

    columns: Sequence[int] = ()
    #: A bound as in ``System``, if the solver has proved one; and what that proof rests on.
    bound: int | None = None
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Task:
    """Choose orbits of one group. The subclasses say among which objects.

    The result depends on the fields alone, unless the clock or Ctrl-C cuts the task short. Tasks
    use the kernel alone, so they run in threads, and in processes without Sage.
    """

    generators: Generators = ()
    #: Orbits of other groups that stay as they are, and those to begin with.
    fixed: tuple[Orbits, ...] = ()
    start: tuple[Orbits, ...] = ()
    seed: int = 0
    #: A factor on the work.
    effort: int = 1
    #: The size at which to stop, and one that must be within the bound of the group.
    enough: int = 1 << 62
    promising: int | None = None
    seconds: float = math.inf
    #: Is given the best orbits so far, whenever the clock says that a report is due.
    report: Callable[[Orbits], None] = ignore

    def reduction(self, clock: Clock) -> Reduction:
        """Return the system that the group leaves."""
        raise NotImplementedError

    def duration(self, order: Callable[[], int]) -> int:
        """Return about how many steps the task takes. It may ask for the order of its group."""
        raise NotImplementedError


class Reduction:
    """The system of a task, the columns of its start, the solver's steps, and the way back."""

    system: System
    start: Sequence[int]
    steps: int

    def orbits(self, columns: Sequence[int]) -> Orbits:
        raise NotImplementedError


class Outcome(NamedTuple):
    """The result of a task."""

    orbits: Orbits
    #: The number of columns of its system.
    columns: int
    #: No task with this group and these fixed orbits does better; and what that rests on.
    bound: int | None
    remark: str
    #: Whether the task ended before its work was done, so that it cannot be repeated.
    was_cut: bool
    version: str

    @property
    def is_optimal(self) -> bool:
        return self.bound == self.orbits.size
