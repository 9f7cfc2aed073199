"""Exterior powers, wedge products and Slater wavefunctions."""

from ._exterior import exterior_generator, exterior_power
from ._wedge import antisymmetrizer, occupation_basis, slater_wavefunction, wedge

__all__ = [
    "antisymmetrizer",
    "exterior_generator",
    "exterior_power",
    "occupation_basis",
    "slater_wavefunction",
    "wedge",
]
