"""What the ``lrnimbus`` command is asked to serve, and how."""

from dataclasses import dataclass
from pathlib import Path

DASHBOARD = Path(__file__).resolve().parent / "share" / "dashboard.ipynb"
DEFAULT_PORT = 8866


@dataclass(frozen=True)
class Options:
    """The serving options. A ``port`` or ``token`` of ``None`` leaves the choice to the server."""

    notebook: Path = DASHBOARD
    host: str = "127.0.0.1"
    port: int | None = None
    token: bool | None = None
    open_browser: bool = True
    max_visitors: int = 30
    idle_minutes: float = 120
