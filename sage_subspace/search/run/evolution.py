r"""The evolution of groups: which group to try next.

A large group leaves a small system, which is solved in milliseconds but seldom has a good solution.
A small group allows good solutions, but hides them among too many orbits. The best groups are
irregular, so no fixed list has them; but they lie near other good ones in the lattice of subgroups.
So a *population* of groups is kept, ranked by the best result of each, and the work is shared
between these moves:

- a *new group* gets a brief trial. It is a founder, a random group on blocks, or bred from a member
  near the top: down to a subgroup, up by normalising maps, or both. Groups that seem conjugate to
  an earlier one are skipped, or the time would go to the same few;
- a *longer trial* of one of the best members;
- a *descent* starts from a good result under a subgroup, which fixes it too, and goes on down until
  it has gained nothing twice in a row. A small group is searched well only from a good start;
- the *last pass*, if not all objects are listed: the best orbits stay as they are, and words that
  fit are added under a subgroup, and then singly. These are words whose own orbits were no codes.

The full automorphism group of the best result joins the population too. Work is counted in the
steps that tasks are planned to take, never by the clock, so a seed fixes the whole course.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import NamedTuple

from sage_subspace.search.groups.group import Group
from sage_subspace.search.records import Generators, Orbits, Outcome, Relation, Task
from sage_subspace.search.run.strategy import Lane, Proposal, Strategy, Trial

#: So many new groups open the search, founders if there are any.
OPENING = 4

#: The members that are kept, and those from which longer trials and descents are drawn.
POPULATION, ELITE = 300, 20

#: So many of the best groups are kept for a later run.
KEPT_GROUPS = 64

#: The shares of the new groups that are founders or drawn, and that grow from the trivial group.
FRESH, FROM_NOTHING = 0.15, 0.25

#: One group in so many is tried although an earlier one had its fingerprint, for that is coarse.
REPEAT = 40

#: The attempts at a new group in one move.
ATTEMPTS = 30

#: A group is searched only if its bound is within this percentage of the best size, and a descent
#: starts only from a result that is.
PROMISING = 10

#: A member has no more longer trials if so many have done no better than its first trial.
FUTILE_TRIALS = 2

#: A descent ends when it has gained nothing so many times in a row. Each earlier descent from the
#: same result allows once more.
MOST_FAILURES = 2

#: The factor on the patience of a descent that has the best result in hand.
MORE_FROM_THE_BEST = 5

#: The random elements from which a descent makes a subgroup. So many make it nearly maximal.
DESCENT_TRIES = 10

#: The full group is found for at most so many objects. Between two of them, the tasks do so many
#: steps for each object, which is some ten times the work of finding it.
FULL_GROUP_OBJECTS, FULL_GROUP_PAUSE = 20_000, 200_000


class Pace(NamedTuple):
    """The shares of the work for the moves, and the efforts of their tasks."""

    #: The shares of new groups, descents, last passes and longer trials.
    shares: tuple[int, int, int, int]
    #: The effort of a member's first longer trial, which doubles up to the most; and of a descent.
    longer_effort: int
    most_effort: int
    descent_effort: int
    #: The largest share of all work so far that one step of a descent may take. From the best
    #: result it may take several times as much.
    patience: float
    #: Whether most longer trials start from the member's result. Otherwise they start afresh.
    goes_on: bool = False


class Habitat(NamedTuple):
    """Which groups suit a problem, and where they come from."""

    pace: Pace
    trivial: Group
    #: The groups to try first, each with the effort of its trial.
    founders: Iterator[tuple[Group, int]]
    #: A new group has an order in this range, and a descent goes no lower than ``lowest``.
    orders: range
    lowest: int = 1
    #: Makes a random group.
    draw: Callable[[Random], Group] | None = None
    #: Makes a group above a given one. Without it, new groups are subgroups.
    above: Callable[[Group, Random], Group | None] | None = None
    #: Returns the full automorphism group of some orbits, if that is feasible.
    symmetries: Callable[[Orbits], Generators | None] | None = None


@dataclass(eq=False)
class Member:
    """A group with its best orbits, and what has been done with them."""

    group: Group
    orbits: Orbits
    columns: int = 0
    is_optimal: bool = False
    longer_trials: int = 0
    #: Whether a later trial has done better than the first.
    has_grown: bool = False
    descents: int = 0
    #: The size of the orbits at their latest last pass.
    passed_at: int = 0

    @property
    def is_exhausted(self) -> bool:
        return self.is_optimal or (self.longer_trials >= FUTILE_TRIALS and not self.has_grown)


class Evolution(Strategy):
    """Chooses groups from a habitat."""

    def __init__(self, blank: Task, seed: int, relation: Relation, habitat: Habitat) -> None:
        super().__init__(blank, seed, relation)
        self.habitat, self.pace, self._relation = habitat, habitat.pace, relation
        self._population: dict[Hashable, Member] = {}
        self._ranking: list[Member] = []
        self._fingerprints: set[int] = set()
        self._first: list[Group] = []
        self._opening = OPENING
        #: The work of each move so far; and the size and all work at the latest full group.
        self._moves = [self._new_group, self._descent, self._last_pass, self._longer_trial]
        self._work = dict.fromkeys(self._moves, 0)
        self._full_group_size = self._full_group_work = 0

    def try_first(self, groups: Iterable[Generators], kind: str) -> None:
        self._first += [self.habitat.trivial.beside(g, kind) for g in groups]

    def groups_to_keep(self) -> list[Generators]:
        # Those of an earlier run that still await their trial must not be forgotten.
        members = [member.group for member in self._ranking]
        groups = [*members[: max(KEPT_GROUPS - len(self._first), 0)], *self._first]
        return [*dict.fromkeys(group.generators for group in groups)]

    def trials(self) -> list[Trial]:
        return [Trial(m.group, m.columns, m.orbits.size) for m in self._ranking]

    def begin_with(self, stages: tuple[Orbits, ...], kind: str) -> None:
        super().begin_with(stages, kind)
        if stages:
            self._enter(Member(self.habitat.trivial.beside(stages[0].generators, kind), stages[0]))

    def _enter(self, new: Member) -> None:
        """Enter a result. Groups with one fingerprint and as many columns count as conjugate."""
        member = self._population.setdefault((new.group.fingerprint, new.columns), new)
        if member is new:
            self._ranking.append(new)
        elif self.merit(new.orbits.size) > self.merit(member.orbits.size):
            member.group, member.orbits, member.descents = new.group, new.orbits, 0
            member.has_grown = True
        member.is_optimal = new.is_optimal or (member.is_optimal and member.group is not new.group)
        self._ranking.sort(key=lambda m: (-self.merit(m.orbits.size), -m.group.order))
        if len(self._ranking) > POPULATION:
            last = self._ranking.pop()
            del self._population[last.group.fingerprint, last.columns]

    def _drawn(self, members: Sequence[Member]) -> Member:
        """Draw a member. The logarithm of its rank is uniform, so rank r has a weight of 1/r."""
        return members[int((len(members) + 1) ** self.random.random()) - 1]

    def _promising_size(self) -> int:
        slack = self.size * PROMISING // 100
        return self.size + slack if self._relation is Relation.AT_LEAST else self.size - slack

    def _trial(self, group: Group, effort: int, start: Sequence[Orbits] = ()) -> Lane:
        promising = self._promising_size() if self.size and not start else None
        outcome = yield self.proposal(group, effort, start=start, promising=promising)
        # Until there is a solution, any group that may have one is better than none to breed from.
        if outcome.orbits.size or (not self.size and outcome.bound != 0):
            self._enter(Member(group, outcome.orbits, outcome.columns, outcome.is_optimal))
        self.is_finished |= outcome.is_optimal and group.order == 1

    def _bred(self) -> Group | None:
        """Return a group of a fitting order, if one attempt leads to it."""
        habitat, random, chance = self.habitat, self.random, self.random.random()
        if chance < FRESH and habitat.draw:
            group, must_rise = habitat.draw(random), False
        elif habitat.above and (chance < FRESH + FROM_NOTHING or not self._ranking):
            group, must_rise = habitat.trivial, True
        elif self._ranking:
            group, must_rise = self._drawn(self._ranking).group, random.random() < 2 / 3
            if not must_rise or not habitat.above or random.random() < 2 / 3:
                group = group.subgroup(random, random.randint(1, 4))
        else:
            return None
        # The logarithm of the least order is uniform in the lower half of the range.
        low, high = habitat.orders.start, habitat.orders.stop
        least = low * (high / low) ** (random.random() / 2)
        while habitat.above and (must_rise or group.order < least):
            larger = habitat.above(group.with_few_generators(random), random)
            if larger is None or larger.order >= high:
                break
            group, must_rise = larger, False
        return group if group.order in habitat.orders else None

    def _is_new(self, group: Group) -> bool:
        is_new = group.fingerprint not in self._fingerprints
        self._fingerprints.add(group.fingerprint)
        return is_new or (self.habitat.above is not None and self.random.randrange(REPEAT) == 0)

    def _founder(self) -> tuple[Group, int] | None:
        if self._first:
            return self._first.pop(0), 1
        if self._opening > 0 or not self.habitat.draw or self.random.random() < FRESH:
            return next(self.habitat.founders, None)
        return None

    def _new_group(self) -> Lane:
        if founder := self._founder():
            group, effort = founder
            self._fingerprints.add(group.fingerprint)
            start = [orbits for orbits in self.best[:1] if orbits.generators == group.generators]
            yield from self._trial(group, effort, start)
            return
        for _ in range(ATTEMPTS):
            if (bred := self._bred()) and self._is_new(bred):
                yield from self._trial(bred.with_few_generators(self.random), 1)
                return

    def _longer_trial(self) -> Lane:
        hopeful = [member for member in self._ranking if not member.is_exhausted]
        if elite := hopeful or [member for member in self._ranking if not member.is_optimal]:
            member = self._drawn(elite[:ELITE])
            effort = self.pace.longer_effort << min(member.longer_trials, 30)
            member.longer_trials += 1
            # A fresh start may lead to another kind of solution; but not under a small group.
            is_small = member.group.order < self.habitat.orders.start
            goes_on = self.pace.goes_on and member.longer_trials % 3 != 2
            start = [member.orbits] if is_small or goes_on else []
            yield from self._trial(member.group, min(effort, self.pace.most_effort), start)

    def _below(self, group: Group, size: int) -> Group | None:
        """Return a large proper subgroup that is not too small for a descent."""
        task = replace(self.blank, effort=self.pace.descent_effort)
        most = self.pace.patience * (1 + sum(self._work.values()))
        if size == self.size:
            most *= MORE_FROM_THE_BEST
        for _ in range(3):
            subgroup = group.subgroup(self.random, DESCENT_TRIES)
            is_affordable = task.duration(partial(int, subgroup.order)) <= most
            if group.order > subgroup.order >= self.habitat.lowest and is_affordable:
                return subgroup.with_few_generators(self.random)
        return None

    def _descent(self) -> Lane:
        least = self.merit(self._promising_size())
        elite = [m for m in self._ranking[:ELITE] if m.orbits.size and m.group.order > 1]
        elite = [member for member in elite if self.merit(member.orbits.size) >= least]
        if not elite:
            return
        # Of three members, take the best from which no descent has started, if there is one.
        drawn = [self._drawn(elite) for _ in range(3)]
        member = min(drawn, key=lambda m: (m.descents > 0, elite.index(m)))
        most_failures, member.descents = MOST_FAILURES + member.descents, member.descents + 1
        group, orbits, failures = member.group, member.orbits, 0
        while failures < most_failures and not self.is_finished:
            if (below := self._below(group, orbits.size)) is None and (
                failures or group is member.group
            ):
                return
            group = below or group
            outcome = yield self.proposal(group, self.pace.descent_effort, start=[orbits])
            has_gained = self.merit(outcome.orbits.size) > self.merit(orbits.size)
            failures = 0 if has_gained else failures + 1
            if self.merit(outcome.orbits.size) >= self.merit(orbits.size):
                orbits = outcome.orbits
            if has_gained and orbits.size == self.size:
                self._enter(Member(group, orbits, outcome.columns, outcome.is_optimal))

    def _last_pass(self) -> Lane:
        if not self._ranking or (member := self._ranking[0]).passed_at >= member.orbits.size:
            return
        member.passed_at, done = member.orbits.size, [member.orbits]
        if subgroups := member.group.subgroups_by_powers():
            groups = [subgroups[0]]
            if subgroups[0].order > 1:
                groups.append(self.habitat.trivial)
            for group in groups:
                outcome = yield self.proposal(group, self.pace.descent_effort, done)
                if outcome.orbits.size:
                    done.append(outcome.orbits)

    def _enter_the_full_group(self) -> None:
        """Let the full group of the best result stand for it, unless one was found a moment ago."""
        work, size, symmetries = sum(self._work.values()), self.size, self.habitat.symmetries
        if not symmetries or size == self._full_group_size or not 0 < size <= FULL_GROUP_OBJECTS:
            return
        if self._full_group_size and work < self._full_group_work + FULL_GROUP_PAUSE * size:
            return
        self._full_group_size, self._full_group_work = size, work
        if (generators := symmetries(self.best[0])) is None:
            return
        own = self.habitat.trivial.beside(self.best[0].generators, self.kind)
        full = own.beside(generators, "full group of an earlier result")
        if full.order > own.order:
            full = full.with_few_generators(self.random)
            self.best = (self.best[0]._replace(generators=full.generators),)
            self._enter(Member(full, self.best[0]))

    def _made(self, move: Callable[[], Lane]) -> Generator[Proposal, Outcome, bool]:
        """Make a move, count its work, and return whether it had a task."""
        steps = move()
        proposal = first = next(steps, None)
        while proposal is not None:
            self._work[move] += proposal.duration
            outcome = yield proposal
            try:
                proposal = steps.send(outcome)
            except StopIteration:
                proposal = None
        return first is not None

    def lane(self) -> Lane:
        shares = dict(zip(self._moves, self.pace.shares))
        while not self.is_finished:
            self._enter_the_full_group()
            self._opening -= 1
            # The move that is furthest behind its share goes first.
            moves = [move for move in self._moves if shares[move]]
            if self._opening < 0:
                moves.sort(key=lambda move: self._work[move] / shares[move])
            for move in moves:
                if (yield from self._made(move)):
                    break
            else:
                yield from self._trial(self.habitat.trivial, self.pace.longer_effort, self.best[:1])
