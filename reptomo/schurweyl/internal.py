"""What ``reptomo.schurweyl`` shares with the other packages of reptomo.

These names are internal: they are no part of the public interface, and may change in any release.
"""

from ._characters._unitary import FloatCharacters
from ._commutant._paths import bratteli_paths
from ._commutant._recoupling import permuted_word, recoupling_block
from ._coupling._rational_basis import lowering_steps
from ._modules._display import diagram_parts
from ._modules._gelfand_tsetlin import raising_entries
from ._modules._weyl import working_matrix
from ._pieri import neighbours

__all__ = [
    "FloatCharacters",
    "bratteli_paths",
    "diagram_parts",
    "lowering_steps",
    "neighbours",
    "permuted_word",
    "raising_entries",
    "recoupling_block",
    "working_matrix",
]
