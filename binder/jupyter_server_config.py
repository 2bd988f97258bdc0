"""Gives Voilà's pages the template and settings of the lrnimbus command."""

from lrnimbus_widgets.server import configure

configure(get_config())  # noqa: F821
