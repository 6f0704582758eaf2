"""The search from scratch on one core, beside release 1.2.0: the median of five seeds.

    python benchmarks/bench_search.py [--seeds N] [--only ours|scaling] [N ...]

The numbers choose among the rows of ``TARGETS``. Times are CPU seconds of the whole process. The
last release gets ten times our median, and its ``lower`` is switched off so that it cannot fall
back on a stored code. Its mixed search starts from the code of one word, and may run past the cap.
Once most of its seeds have missed the size, its median is beyond the cap, so no more are run.
"""

import argparse
import math
import os
import statistics
import subprocess
import sys

from measure import ROOT, last_release

#: n, k and d over GF(2), the size to reach, and the seconds for it.
TARGETS = [
    (7, 3, 4, 333, 300),
    (8, 3, 4, 1329, 300),
    (9, 3, 4, 5986, 120),
    (8, 4, 4, 5000, 300),
    (7, None, 3, 625, 60),
]
MOST_MB, LEAST_SPEEDUP = 2048, 1.7

SCRIPT = """
import os, re, signal, sys, time
os.sched_setaffinity(0, {cores})
sys.path.insert(0, {folder!r})
import sage.all
from sage_subspace import ProjectiveGeometry, SubspaceCode, subspace_codes
{setup}
subspace_codes.search(2, 4, 2, d=4)
# The search takes Ctrl-C as its end, so that is how the CPU time is limited.
signal.signal(signal.SIGPROF, signal.default_int_handler)
signal.setitimer(signal.ITIMER_PROF, {seconds})
cpu, wall = time.process_time(), time.perf_counter()
C = subspace_codes.search(2, {n}, {k}, d={d}, time_limit=1e6, {options})
signal.setitimer(signal.ITIMER_PROF, 0)
peak = int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) >> 10
print(time.process_time() - cpu, time.perf_counter() - wall, C.cardinality(), peak)
"""

WITHOUT_THE_STORE = "from sage_subspace.search import driver; driver.lower = lambda *_, **__: 0"


def run(n, k, d, seconds, options, is_ours=True, cores=1, seed=1):
    """Return the CPU seconds, the seconds by the clock, the size and the peak MB of a search."""
    options += f", seed={seed}"
    if is_ours:
        options += ", from_scratch=True"
    elif k is None:
        options += f", start=SubspaceCode([ProjectiveGeometry(2, {n})[0]])"
    available = sorted(os.sched_getaffinity(0))
    script = SCRIPT.format(
        cores={available[(seed + i) % len(available)] for i in range(cores)},
        folder=str(ROOT if is_ours else last_release()),
        setup="" if is_ours else WITHOUT_THE_STORE,
        **{"n": n, "k": k, "d": d, "seconds": seconds, "options": options},
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    return [float(x) for x in output.split()[-4:]]


def median_time(name, n, k, d, size, seconds, seeds, is_ours):
    runs, times = [], []
    for seed in seeds:
        if is_ours or 2 * times.count(math.inf) <= len(seeds):
            runs.append(run(n, k, d, seconds, f"target={size}", is_ours, seed=seed))
            cpu, _, found, _ = runs[-1]
            times.append(cpu if found >= size else math.inf)
    median = statistics.median(times)
    each = ", ".join(f"{found:.0f} in {cpu:.1f} s" for cpu, _, found, _ in runs)
    peak = max(memory for *_, memory in runs)
    missed = " MISSED" * (is_ours and (median > seconds or peak > MOST_MB))
    print(f"  {name}: median {median:.1f} s, peak {peak:.0f} MB ({each}){missed}", flush=True)
    return median


def scaling():
    """The same 600 tasks, by the clock. This needs an idle machine."""
    one, two = (run(8, 3, 4, 1000, "steps=600, parallel=4", cores=cores)[1] for cores in (1, 2))
    missed = " MISSED" * (one / two < LEAST_SPEEDUP)
    times = f"{one:.1f} s on one core, {two:.1f} s on two"
    print(f"600 tasks at (8, 4; 3): {times}: {one / two:.2f} times{missed}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=range(len(TARGETS)))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", choices=["ours", "scaling"])
    given = parser.parse_args()
    seeds = range(1, given.seeds + 1)
    for n, k, d, size, seconds in [TARGETS[i] for i in given.rows if given.only != "scaling"]:
        print(f"{size} words at ({n}, {d}; {k}), within {seconds} s", flush=True)
        ours = median_time("this release", n, k, d, size, seconds, seeds, is_ours=True)
        if given.only is None:
            median_time("1.2.0", n, k, d, size, 10 * min(ours, seconds), seeds, is_ours=False)
    if given.only != "ours":
        scaling()
