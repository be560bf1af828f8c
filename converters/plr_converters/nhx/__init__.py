"""Generic NHX, which is also ours, and what the programs' dialects share."""

from plr_converters.nhx.trees import FORMAT

FORMATS = (FORMAT,)
