r"""
Flag codes

A *flag code* is a set of flags of one type. The subspaces that its words have in one shot form a
*projected code*. The distances of the shots add up, so a flag code corrects more errors than its
projected codes do, and may correct some even if each of them holds every subspace.

REFERENCES: [Kur2020b]_
"""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy
from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.coding.abstract_code import AbstractCode
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from sage_subspace.algebra.entries import read_rows
from sage_subspace.algebra.registry import Registry
from sage_subspace.algebra.semilinear import Map, linear_part
from sage_subspace.codes.code import SubspaceCode
from sage_subspace.codes.distances import Distance, VerificationReport
from sage_subspace.flags.closest import FlagTable
from sage_subspace.flags.coders import FlagDecoder, FlagEncoder
from sage_subspace.flags.flag import Flag, FlagLike
from sage_subspace.flags.sets import FlagSet
from sage_subspace.flags.variety import FlagVariety, is_basis, largest_terms
from sage_subspace.geometry.grassmannian import geometry_of
from sage_subspace.geometry.maps import semilinear_map
from sage_subspace.support.arguments import integer, is_injection
from sage_subspace.support.costs.symmetry import MANY_WORDS
from sage_subspace.support.pickling import rebuild
from sage_subspace.support.types import (
    FieldLike,
    IntegerLike,
    Limit,
    MapLike,
    Metric,
    PackedMatrix,
)
from sage_subspace.support.work import FixedLimit, afford, roughly, tracked
from sage_subspace.symmetry.chains import ChainSet
from sage_subspace.symmetry.groups import GammaL, SemilinearMap, SymmetryGroup, group_of
from sage_subspace.symmetry.stabilizers import afford_symmetry


def _restore(V: FlagVariety, bases: Sequence[Sequence[int]], d: int | None) -> FlagCode:
    """Unpickle a list of flags. Stored pickles name this function."""
    flags = (V.from_packed(V.packed_field.from_integers(V.n, rows)) for rows in bases)
    return FlagCode(flags, d, F=V.base_field(), n=V.n, type=V.dimensions)


def variety_of(
    x: Any,
    F: FieldLike | None = None,
    n: IntegerLike | None = None,
    type: Iterable[IntegerLike] | None = None,
) -> FlagVariety:
    """Return the variety in which a user's flag lies, as far as the other arguments do not say."""
    if isinstance(x, Flag):
        P, dimensions = x.parent().geometry, x.parent().dimensions
        P = geometry_of(None, P.base_field() if F is None else F, P.n if n is None else n)
    elif is_basis(x):
        P = geometry_of(x, F, n)
        dimensions = range(1, min(len(read_rows(x).rows) + 1, P.n))
    elif isinstance(x, list | tuple):
        P = geometry_of(x[-1] if x else None, F, n)
        dimensions = [P.to_packed(U).nrows for U in x]
    else:
        raise TypeError(f"{x!r} is not a flag, a list of subspaces or a matrix")
    return FlagVariety(P.base_field(), P.n, dimensions if type is None else type)


def read_flags(
    flags: Iterable[FlagLike],
    F: FieldLike | None = None,
    n: IntegerLike | None = None,
    type: Iterable[IntegerLike] | None = None,
) -> tuple[FlagVariety, list[PackedMatrix]]:
    """Return the variety of users' flags, and their canonical bases. An error names the flag."""
    rest = iter(flags)
    first = next(rest, None)
    V = None if F is None or n is None or type is None else FlagVariety(F, n, type)
    if first is None:
        P = geometry_of(None, F, n)
        return FlagVariety(P.base_field(), P.n) if V is None else V, []
    bases = []
    for number, x in enumerate(chain([first], rest)):
        try:
            V = variety_of(x, F, n, type) if V is None else V
            bases.append(V(x).packed)
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"flag {number}: {error}") from None
    assert V is not None
    return V, bases


class FlagCode(FlagSet, Registry, AbstractCode):
    r"""
    The code with the given flags.

    INPUT:

    - ``flags`` -- flags of one type, lists of nested subspaces, or matrices whose first rows span
      those. Their order gives the messages, and a repeated flag counts once
    - ``d`` -- (optional) a claimed minimum distance, for :meth:`verify` to check
    - ``F``, ``n``, ``type`` -- as for :class:`~.FlagVariety`, where the first flag does not tell.
      By default each row of a matrix adds a subspace
    - ``limit`` -- seconds; a code or a variety that takes longer to list is refused

    Codes are equal if they have the same flags. A matrix ``A`` takes the code to ``C * A``. The
    methods ``encode``, ``unencode`` and ``decode_to_code`` are those of Sage's codes: see
    :class:`~.FlagEncoder` and :class:`~.FlagDecoder`.

    EXAMPLES::

        sage: from sage_subspace import FlagCode
        sage: A = companion_matrix(GF(2)['x']([1, 1, 0, 1]), format='bottom')
        sage: C = FlagCode(A^i for i in range(7)); C
        Code of 7 full flags in GF(2)^3
        sage: C.minimum_distance(), C.encode(1)
        (4, (<010>, <010, 001>))
        sage: C.decode_to_code([[], [[0, 1, 0], [0, 0, 1]]])
        (<010>, <010, 001>)
    """

    _registered_encoders: Any = {"Integer": FlagEncoder}
    _registered_decoders: Any = {"Unique": FlagDecoder}
    _kind = "Code"
    #: The minimum distance, once it is proved or computed.
    _distance: int | None = None
    #: The listed flags, once they are needed.
    _listed: FlagTable | None = None
    #: Positions of which some closest pair is known to have one.
    _leaders: Sequence[int] | None = None

    def __init__(
        self,
        flags: Iterable[FlagLike],
        d: IntegerLike | None = None,
        *,
        F: FieldLike | None = None,
        n: IntegerLike | None = None,
        type: Iterable[IntegerLike] | None = None,
        limit: Limit = None,
    ) -> None:
        if isinstance(flags, Flag | Matrix):
            raise TypeError("this is a single flag; put it into a list")
        if isinstance(flags, FlagSet):
            F, n = flags.base_field() if F is None else F, flags.n if n is None else n
            type = flags.dimensions if type is None else type
            flags = flags._listing(limit)
        self._set_flags(*read_flags(flags, F, n, type), d, None)

    def _set_flags(
        self,
        V: FlagVariety,
        bases: Iterable[PackedMatrix],
        d: IntegerLike | None,
        arguments: dict[str, Any] | None,
    ) -> None:
        """Initialise from canonical bases."""
        self._positions = {basis: i for i, basis in enumerate(dict.fromkeys(bases))}
        self._listed = FlagTable(V, list(self._positions))
        self._setup(V, len(self._positions), d, arguments)

    def _setup(
        self, V: FlagVariety, size: int, d: IntegerLike | None, arguments: dict[str, Any] | None
    ) -> None:
        self._lies_in(V)
        self._size, self.promised_distance = size, None if d is None else integer("d", d, 1)
        #: The class that makes this code again from the keywords ``arguments``, if there are any.
        self.maker, self.arguments = builtins.type(self), arguments
        # Sage 9.5 refuses the length 0.
        AbstractCode.__init__(self, V.n or 1, "Integer", "Unique", "subspace")
        self._length = Integer(V.n)
        Parent.__init__(self, facade=V, category=FiniteEnumeratedSets())

    def _table(self, limit: Limit) -> FlagTable:
        if self._listed is None:
            self._listed = FlagTable(self.variety, [f.packed for f in self._listing(limit)])
        return self._listed

    def _flag(self, i: int) -> Flag:
        return self.variety.from_packed(self._table(None).bases[i])

    def _index(self, f: Flag) -> int | None:
        return self._positions.get(f.packed)

    def _nearest(self, received: Sequence[PackedMatrix], radius: int, limit: Limit) -> Flag | None:
        """Return a codeword that is nearest to one subspace a shot, if it is within the radius."""
        if not self:
            return None
        distances = self._table(limit).distances(received)
        i = int(distances.argmin())
        return self._flag(i) if distances[i] <= radius else None

    def _like(self, V: FlagVariety, flags: Iterable[Flag]) -> FlagCode:
        """Return a code with the same promise."""
        return FlagCode(flags, self.promised_distance, F=V.base_field(), n=V.n, type=V.dimensions)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.arguments is not None:
            return rebuild, (self.maker, self.arguments)
        bases = [basis.integers() for basis in self._table(None).bases]
        return _restore, (self.variety, bases, self.promised_distance)

    def _repr_(self) -> str:
        size = self._size if self._size < 10**12 else roughly(self._size)
        distance = f", of distance {self.promised_distance}" if self.promised_distance else ""
        return f"{self._kind} of {size} {self.variety._name}{distance}"

    def _latex_(self) -> str:
        return rf"\textnormal{{{self._kind} of }}{self._size}\textnormal{{ flags}}"

    def __hash__(self) -> int:
        return hash((self.variety, self._size))

    def _is_made_like(self, other: FlagCode) -> bool:
        """Return whether the same arguments show that two codes have the same list of flags."""
        if self.variety is not other.variety or self.arguments is None:
            return self is other
        return (self.maker, self.arguments) == (other.maker, other.arguments)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FlagCode):
            return False
        if self.variety is not other.variety or self._size != other._size:
            return False
        return self._is_made_like(other) or all(other._index(f) is not None for f in self)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __call__(self, x: IntegerLike | FlagLike) -> Flag:
        given: Any = x
        return self.unrank(x if isinstance(x, int | Integer) else self.rank(given))

    def __mul__(self, A: MapLike) -> FlagCode:
        g = Map(self.packed_field, *semilinear_map(self.packed_field, self.n, A))
        return self._like(self.variety, (f._image(g) for f in self._listing(FixedLimit())))

    def ambient_space(self) -> FlagVariety:
        r"""
        Return the variety of the flags.

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: flag_codes.OptimumDistanceCode(2, 5).ambient_space()
            Variety of full flags in GF(2)^5
        """
        return self.variety

    def dual_code(self, limit: Limit = None) -> FlagCode:
        r"""
        Return the list of the duals of the flags, as a code. It has the same distances.

        INPUT:

        - ``limit`` -- seconds; work estimated at more is refused

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: flag_codes.OptimumDistanceCode(2, 6, [1, 2]).dual_code()
            Code of 21 flags of type (4, 5) in GF(2)^6, of distance 6
        """
        return self._like(self.variety.dual(), (f.dual() for f in self._listing(limit)))

    def projected_codes(self) -> builtins.list[SubspaceCode]:
        r"""
        Return, for each shot, the subspace code of the subspaces that are sent in it.

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: C = flag_codes.OptimumDistanceCode(2, 5)
            sage: [(len(P), P.minimum_distance()) for P in C.projected_codes()]
            [(9, 2), (9, 4), (9, 4), (9, 2)]
        """
        return [*self._projected_codes]

    @cached_property
    def _projected_codes(self) -> Sequence[SubspaceCode]:
        shots = self._table(None).shots
        return [SubspaceCode.from_array(self.packed_field, shot.words) for shot in shots]

    def decode_to_message(
        self, word: FlagLike, decoder_name: str | None = None, *args: Any, **options: Any
    ) -> Integer:
        r"""
        Return the message of the codeword that ``decode_to_code`` finds.

        INPUT:

        - ``word`` -- one received subspace for each shot
        - ``decoder_name`` -- (optional) one of ``self.decoders_available()``
        - ``args``, ``options`` -- passed to the decoder: ``radius`` and ``limit``

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: C = flag_codes.OptimumDistanceCode(2, 6)
            sage: C.decode_to_message([[], [], [], *C.encode(7)[3:]])
            7
        """
        return self.decoder(decoder_name, *args, **options).decode_to_message(word)

    def minimum_distance(self, metric: Metric = "subspace", limit: Limit = None) -> Distance:
        r"""
        Return the true minimum distance; infinity for fewer than two flags.

        INPUT:

        - ``metric`` -- ``"subspace"``, or ``"injection"`` for half of that
        - ``limit`` -- seconds; work estimated at more is refused

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: flag_codes.OptimumDistanceCode(2, 64).minimum_distance()
            2048
        """
        divisor = 2 if is_injection(metric) else 1
        if self._size < 2:
            return Infinity
        if self._distance is None:
            pair = self._table(limit).closest_pair(limit, self._leaders)
            assert pair is not None
            self._distance = pair.distance
        return Integer(self._distance // divisor)

    def designed_distance(self) -> Distance:
        r"""
        Return the distance that was promised, unchecked, or the minimum distance if none was.

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: flag_codes.OptimumDistanceCode(3, 7).designed_distance()
            24
        """
        if self.promised_distance is None:
            return self.minimum_distance(limit=FixedLimit("call minimum_distance(limit=...)"))
        return Integer(self.promised_distance)

    def distance_distribution(self, limit: Limit = None) -> dict[Integer, Integer]:
        r"""
        Return the number of unordered pairs of flags at each distance that occurs.

        INPUT:

        - ``limit`` -- seconds; work estimated at more is refused

        EXAMPLES::

            sage: from sage_subspace import FlagCode, FlagVariety
            sage: FlagCode(FlagVariety(2, 3)).distance_distribution()
            {2: 42, 4: 168}
        """
        table, size = self._table(limit), self._size
        afford(f"comparing {roughly(size)} flags", size * table.comparing_cost(), limit)
        counts = numpy.zeros(int(self.variety.diameter()) + 1, dtype=numpy.int64)
        for i in tracked("comparing", range(size), size):
            counts += numpy.bincount(table.distances_from(i)[:i], minlength=len(counts))
        return {Integer(d): Integer(count) for d, count in enumerate(counts.tolist()) if count}

    def verify(self, d: IntegerLike | None = None, limit: Limit = None) -> VerificationReport:
        r"""
        List the flags, and compute the size and the minimum distance from them alone.

        INPUT:

        - ``d`` -- (default: the promised distance, if any) the least distance to accept
        - ``limit`` -- seconds; work estimated at more is refused

        OUTPUT: a :class:`~sage_subspace.codes.distances.VerificationReport`, whose closest pair
        consists of flags

        ALGORITHM: Two flags are close exactly if they share a large partial flag. Those are
        hashed, unless comparing all pairs is faster: see :mod:`sage_subspace.flags.closest`.

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: flag_codes.OptimumDistanceCode(3, 5).verify()
            Verified: 28 words, minimum subspace distance 12
        """
        claimed = (self.promised_distance if d is None else integer("d", d)) or 1
        table, problems = self._table(limit), []
        size, pair = Integer(len(set(table.bases))), table.closest_pair(limit)
        if size != self._size:
            problems.append(f"the distinct flags number {size}, not {self._size}")
        if pair is None:
            return VerificationReport(size, Infinity, None, None, "subspace", tuple(problems))
        flags: Any = (self._flag(pair.first), self._flag(pair.second))
        if pair.distance < claimed:
            problems.append(
                f"the flags {flags[0]} and {flags[1]} (messages {pair.first} and {pair.second}) "
                f"are at subspace distance {pair.distance}, not {claimed} or more"
            )
        self._distance, messages = pair.distance, (Integer(pair.first), Integer(pair.second))
        distance = Integer(pair.distance)
        return VerificationReport(size, distance, flags, messages, "subspace", tuple(problems))

    def _chains(self, limit: Limit) -> ChainSet:
        if self._size > MANY_WORDS and self.promised_distance:
            # Two flags with one k-space lack that term of the largest distance. If the promise
            # forbids this, the k-spaces are as many as the flags, and may be refused unlisted.
            terms = largest_terms(self.n, self.dimensions)
            slack = 2 * sum(terms) - self.promised_distance
            sizes = {k: self._size for k, term in zip(self.dimensions, terms) if 2 * term > slack}
            afford_symmetry(self.packed_field, self.n, sizes, limit)
        self._table(limit)
        return self._chain_set

    @cached_property
    def _chain_set(self) -> ChainSet:
        shots = self._table(None).shots
        labels = [shot.labels.tolist() for shot in shots]
        return ChainSet(self.packed_field, self.n, [shot.words for shot in shots], zip(*labels))

    def is_fixed_by_packed(self, g: Map) -> bool:
        r"""
        Return whether a map permutes the flags. This is for the other folders of the package.

        INPUT:

        - ``g`` -- an invertible :class:`~sage_subspace.algebra.semilinear.Map` of the space

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: C = flag_codes.OptimumDistanceCode(2, 4)
            sage: all(map(C.is_fixed_by_packed, C.automorphism_group().packed_generators))
            True
        """
        chains = self._chains(FixedLimit())
        return chains.is_taken_to(chains, g)

    def automorphism_group(self, semilinear: bool = False, limit: Limit = None) -> SymmetryGroup:
        r"""
        Return the stabiliser of the code in `GL(n, q)`, or in `\Gamma L(n, q)`, scalars included.

        INPUT:

        - ``semilinear`` -- boolean (default: ``False``); whether field automorphisms are allowed
        - ``limit`` -- seconds; work estimated at more is refused

        OUTPUT: a matrix group, or a subgroup of :class:`~sage_subspace.symmetry.groups.GammaL`

        EXAMPLES::

            sage: from sage_subspace import FlagCode
            sage: A = companion_matrix(GF(2)['x']([1, 1, 0, 1]), format='bottom')
            sage: FlagCode(A^i for i in range(7)).automorphism_group().order()
            7
        """
        generators, order, _ = self._chains(limit).symmetry(limit)
        if not semilinear:
            generators, index = linear_part(self.packed_field, self.n, generators)
            order //= index
        return group_of(self.packed_field, self.n, generators, order, bool(semilinear), self)

    def isometry(
        self, other: FlagCode, semilinear: bool = False, limit: Limit = None
    ) -> Matrix | SemilinearMap | None:
        r"""
        Return a map ``A`` with ``self * A == other``, or ``None`` if there is none.

        INPUT:

        - ``other`` -- a flag code
        - ``semilinear``, ``limit`` -- as for :meth:`automorphism_group`

        OUTPUT: a matrix, or with ``semilinear=True`` an element of `\Gamma L(n, q)`. It has been
        checked on all flags.

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: C = flag_codes.OptimumDistanceCode(3, 4)
            sage: D = C * GL(4, 3).random_element()
            sage: C * C.isometry(D) == D
            True
        """
        if not isinstance(other, FlagCode):
            raise TypeError(f"{other!r} is not a flag code")
        S, T = self.packed_field, other.packed_field
        shape, other_shape = ((C.n, C.dimensions, C._size) for C in (self, other))
        if S.q != T.q or shape != other_shape:
            return None
        if S is not T:
            raise ValueError(
                f"the codes are over different copies of GF({S.q}): {S.field}, {T.field}"
            )
        g = self._chains(limit).isometry(other._chains(limit), bool(semilinear), limit)
        if g is None:
            return None
        return GammaL(self.n, S.field).from_packed(g) if semilinear else S.unpack(g.matrix)

    def is_isometric(self, other: FlagCode, semilinear: bool = False, limit: Limit = None) -> bool:
        r"""
        Return whether there is an :meth:`isometry`.

        INPUT:

        - ``other``, ``semilinear``, ``limit`` -- as for :meth:`isometry`

        EXAMPLES::

            sage: from sage_subspace import flag_codes
            sage: C = flag_codes.OptimumDistanceCode(2, 4)
            sage: C.is_isometric(C.dual_code())
            True
        """
        return self.isometry(other, semilinear, limit) is not None
