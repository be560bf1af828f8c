"""A history on some of its genes."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from plr_tool.model.completion import with_arrivals, without_losses
from plr_tool.model.events import EXTANT, LOSS
from plr_tool.model.history import History


def restricted_history(history: History, genes: Container[str]) -> History:
    """The placed history on these genes alone. If others go, so do the losses that it lists."""
    dropped = (history.event == EXTANT) & [name not in genes for name in history.names]
    if not dropped.any():
        return history
    history = with_arrivals(replace(history, event=np.where(dropped, LOSS, history.event)))
    return replace(without_losses(history), stated_losses=None)
