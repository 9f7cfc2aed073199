"""The claims of He, Li and Yang, *Query-optimal unitary channel tomography in diamond distance with
parallel access*, as a suite for ``reptomo verify``. Indices start at 0 here, where the paper starts at 1."""

from reptomo.verify import Assumption, Suite, claims_in

from . import (
    channels,
    determinants,
    diamond,
    flo,
    gaussian,
    holevo,
    howe,
    main_theorem,
    phases,
    protocol,
    representations,
    success_formula,
    tail,
    wavefunctions,
    wedges,
)

_SECTION_2 = determinants, representations, wedges, wavefunctions
_SECTIONS_3_AND_4 = holevo, protocol, diamond, phases, tail, main_theorem
_APPLICATIONS = gaussian, howe, channels, flo

paper = Suite(
    "He, Li and Yang, Query-optimal unitary channel tomography in diamond distance with parallel access",
    claims_in(*_SECTION_2, *_SECTIONS_3_AND_4, success_formula, *_APPLICATIONS),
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
