"""Ready problems. A session on one of them is saved with all that it needs."""

from collections.abc import Mapping
from typing import Any

from ..errors import NimbusError
from ..model import Problem
from .bakery import blackboard
from .factory import production
from .stocks import paper

__all__ = ["blackboard", "paper", "production"]

EXAMPLES = {"paper": paper, "production": production, "blackboard": blackboard}


def rebuild(inputs: Mapping[str, Any]) -> Problem:
    """Return the example that a saved file names."""
    if (name := inputs.get("name")) not in list(EXAMPLES):
        raise NimbusError(
            f"There is no example {name!r}. Use {', '.join(EXAMPLES)}, or upgrade lrnimbus-widgets."
        )
    return EXAMPLES[str(name)]()
