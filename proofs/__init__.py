"""The claims of He, Li and Yang, *Query-optimal unitary channel tomography in diamond distance with
parallel access*, as a suite for ``reptomo verify``. Indices start at 0 here, where the paper starts at 1."""

import importlib
import pkgutil
import sys

from reptomo.verify import Assumption, Suite, claims_in

_modules = []
for _info in pkgutil.iter_modules(__path__):
    if not _info.name.startswith(("_", "test_", "conftest")):
        try:
            _modules.append(importlib.import_module(f".{_info.name}", __name__))
        except Exception as _error:
            print(f"proofs/{_info.name}.py does not import: {_error!r}", file=sys.stderr)

paper = Suite(
    "He, Li and Yang, Query-optimal unitary channel tomography in diamond distance with parallel access",
    claims_in(*_modules),
    [
        Assumption(
            "unitary-lower-bound",
            "Any protocol needs of order d^2/eps queries, so Theorem 1.1 is optimal.",
            "Haah, Kothari, O'Donnell and Tang, as cited in Section 1",
        ),
        Assumption(
            "channel-lower-bound",
            "Boundary-regime channels need of order r d1 d2/eps queries, so Theorem 1.3 is optimal.",
            "Chen, Girardi, Oufkir, Yu and Zhang, as cited in Section 1.2",
        ),
        Assumption(
            "covariant-optimality",
            "For average fidelity, some optimal learner has the parallel covariant form of Eq. (3).",
            "Bisio, Chiribella, D'Ariano, Facchini and Perinotti, as cited in Section 3.1",
        ),
    ],
)

__all__ = ["paper"]
