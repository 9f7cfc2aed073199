"""Characters, Weyl and Specht modules, and the Schur transform."""

from ._characters import character, schur_polynomial
from ._dimensions import specht_dimension, weyl_dimension
from ._schur import schur_transform
from ._specht import SpechtModule
from ._symmetric_characters import symmetric_character
from ._tensors import apply_tensor_power, permutation_operator
from ._weyl import WeylModule

__all__ = [
    "SpechtModule",
    "WeylModule",
    "apply_tensor_power",
    "character",
    "permutation_operator",
    "schur_polynomial",
    "schur_transform",
    "specht_dimension",
    "symmetric_character",
    "weyl_dimension",
]
