"""The dashboard. Panels describe the page as `nodes`, and the browser draws what has changed."""

from .dashboard import Dashboard

__all__ = ["Dashboard"]
