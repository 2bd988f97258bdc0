"""Yahoo's answers on disk, one small JSON file for each symbol and kind."""

import json
import os
import time
import uuid
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import quote

from platformdirs import user_cache_path

Entry = dict[str, Any]


class Cache:
    """A folder of answers. A damaged file counts as absent, and a failed write loses nothing."""

    def __init__(self, where: bool | str | os.PathLike[str]) -> None:
        if where is True:
            where = os.environ.get("LRNIMBUS_CACHE") or user_cache_path("lrnimbus-widgets")
        self.folder = Path(where).expanduser() / "yahoo-1" if where else None
        self.failure: OSError | None = None

    def read(self, kind: str, symbol: str) -> Entry | None:
        if self.folder is not None:
            with suppress(AttributeError, KeyError, OSError, OverflowError, TypeError, ValueError):
                return _checked(kind, json.loads((self.folder / _name(kind, symbol)).read_bytes()))
        return None

    def write(self, kind: str, symbol: str, entry: Entry) -> Entry:
        """Stamp the entry with the time, store it and return it."""
        entry = {**entry, "fetched": time.time()}
        if self.folder is not None:
            # Renamed into place, so that another kernel never reads half a file.
            draft = self.folder / f"{uuid.uuid4().hex}.tmp"
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                draft.write_text(json.dumps(entry), encoding="utf-8")
                draft.replace(self.folder / _name(kind, symbol))
            except OSError as error:
                self.failure = error
                with suppress(OSError):
                    draft.unlink()
        return entry


def _checked(kind: str, entry: Entry) -> Entry:
    """Return the entry with each field in its proper type, or raise."""

    def day(text: str) -> str:
        return date.fromisoformat(text).isoformat()

    date.fromtimestamp(fetched := float(entry["fetched"]))
    if kind == "ratios":
        return {"fetched": fetched, "years": {y: float(v) for y, v in entry["years"].items()}}
    return {
        "fetched": fetched,
        "start": day(entry["start"]),
        "end": day(entry["end"]),
        "known": bool(entry["known"]),
        "currency": str(entry["currency"] or ""),
        "rows": [[day(d), float(o), float(c), float(a)] for d, o, c, a in entry["rows"]],
    }


def _name(kind: str, symbol: str) -> str:
    return f"{kind}-{quote(symbol, safe='')}.json"
