"""Tomography of boundary-regime channels and of fermionic linear optics (FLO)."""

from ._channel_tomography import estimate_channel
from ._channels import channel_distance, choi_matrix, kraus_operators
from ._flo import flo_distance, round_to_rotation
from ._flo_tomography import FloPlan, estimate_flo, plan_flo
from ._result import Tomography

__all__ = [
    "FloPlan",
    "Tomography",
    "channel_distance",
    "choi_matrix",
    "estimate_channel",
    "estimate_flo",
    "flo_distance",
    "kraus_operators",
    "plan_flo",
    "round_to_rotation",
]
