"""Running the kernel's colourings, whose moves its module ``colouring`` describes."""

from __future__ import annotations

from collections.abc import Callable

from sage_subspace.kernel.colouring import Colouring, GreedyColouring
from sage_subspace.search.records import Clock

#: The steps between two looks at the clock. A step is about one comparison of two words.
SLICE = 200_000


def solve(
    colouring: Colouring | GreedyColouring,
    steps: int,
    is_done: Callable[[], bool],
    clock: Clock,
    report: Callable[[], None],
) -> None:
    """Colour until it is done, or the steps or the time are spent."""
    while colouring.work < steps:
        colouring.search(colouring.work + SLICE)
        if is_done() or clock.rings():
            break
        if clock.is_report_due():
            report()
