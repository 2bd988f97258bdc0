"""Serving the dashboard with Voilà: by the ``lrnimbus`` command, or inside a Jupyter server."""

from .settings import configure

__all__ = ["configure"]
