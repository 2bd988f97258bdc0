"""The panels that know of stocks."""

from collections.abc import Mapping
from typing import Any

from ..desk import Desk
from ..nodes import Child


def setup(desk: Desk) -> Child:
    return None


def hindsight(desk: Desk) -> Child:
    return None


def reported(desk: Desk) -> Child:
    return None


def start(desk: Desk, options: Mapping[str, Any]) -> None:
    return None
