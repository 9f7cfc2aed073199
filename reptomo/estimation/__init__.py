"""Distances, probes and outcome laws of covariant unitary estimation."""

from ._distances import (
    average_gate_infidelity,
    covering_radius,
    diamond_distance,
    entanglement_infidelity,
    worst_case_infidelity,
)
from ._hopping import exterior_hopping_hamiltonian, hopping_energies, hopping_hamiltonian, sine_modes
from ._probes import Probe, SineProbe, SlaterProbe, paper_levels, sine_probe
from ._states import measurement_operator, measurement_vector, mixed_probe, probe_vector
from ._success import success_enclosure, success_probability

__all__ = [
    "Probe",
    "SineProbe",
    "SlaterProbe",
    "average_gate_infidelity",
    "covering_radius",
    "diamond_distance",
    "entanglement_infidelity",
    "exterior_hopping_hamiltonian",
    "hopping_energies",
    "hopping_hamiltonian",
    "measurement_operator",
    "measurement_vector",
    "mixed_probe",
    "paper_levels",
    "probe_vector",
    "sine_modes",
    "sine_probe",
    "success_enclosure",
    "success_probability",
    "worst_case_infidelity",
]
