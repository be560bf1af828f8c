"""PrIME, and the simulators that took up its tags: JPrIME's GenPhyloData, and SaGePhy."""

from plr_converters.prime import reconciled, simulated

FORMATS = (reconciled.FORMAT, simulated.FORMAT)
