"""``python -m lrnimbus_widgets`` is the ``lrnimbus`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
