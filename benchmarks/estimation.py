"""CPU time of planning and simulation, beside the targets."""

import time

import numpy as np

from reptomo.estimation import paper_levels, plan, simulate, sine_probe


def timed(label, target, function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    print(f"{label:<44}{time.process_time() - start:7.2f} s   target: {target}", flush=True)
    return result


plan(2, 1)  # so that imports are not timed
plans = {}
for d, eps in [(2, 0.1), (3, 0.1), (4, 0.1), (8, 0.1), (16, 0.01), (64, 0.1), (64, 0.001)]:
    found = plans[d] = timed(f"plan({d}, {eps})", "seconds" if d <= 8 else "about a minute", plan, d, eps)
    print("    queries:", ", ".join(f"{name} {candidate.queries}" for name, candidate in found.candidates.items()))
for name in ("sine", "slepian", "fixed"):
    probe = plans[4].candidates[name].probe
    timed(f"10,000 shots at d = 4, {name}", "about a second", simulate, np.eye(4), probe, 10_000, 0)
timed("100 shots at d = 8, fixed", "none", simulate, np.eye(8), plans[8].probe, 100, 0)
large = sine_probe(64, paper_levels(64, 1e-3))
timed("100 shots at d = 64, eps = 0.001, paper", "none", simulate, np.eye(64), large, 100, 0)
