"""How a problem is solved: classes, scalarisations, the compiled programme, checks, `Session`."""

from .classes import Free, Improve, ImproveTo, Keep, WorsenTo
from .session import Session

__all__ = ["Free", "Improve", "ImproveTo", "Keep", "Session", "WorsenTo"]
