"""``pytest proofs`` runs the claims of ``reptomo verify``, at the default depth."""

import pytest

from reptomo.verify import load_suite, verify


@pytest.mark.parametrize("claim", load_suite("paper").claims, ids=lambda claim: claim.id)
def test_claim_holds_and_its_false_variants_are_refuted(claim):
    report = verify(claim)
    if report.interrupted:
        raise KeyboardInterrupt
    assert report.ok, str(report)
