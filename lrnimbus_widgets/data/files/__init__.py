"""Read prices and scores from the files that people already have."""

from .limits import Limits
from .options import AmbiguousFile
from .prices import read_prices
from .scores import read_scores
from .sources import Upload

__all__ = ["AmbiguousFile", "Limits", "Upload", "read_prices", "read_scores"]
