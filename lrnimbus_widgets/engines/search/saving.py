"""The runs of a session as JSON values, and back. docs/format.md describes them."""

import zlib
from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from ...core.arguments import Array
from ...errors import NimbusError
from .archive import CHECKED, Archive
from .runner import place
from .study import Study

_BLOCK = 2048  # runs; a full block never changes, so it is packed only once
_REPEATED = 12  # runs of each kind that are made again, to notice a model that has changed


def dump(study: Study) -> dict[str, Any]:
    """Return all that is needed to go on searching."""
    archive = study.archive
    with archive.lock:
        for start in range(_BLOCK * len(study.packed), len(archive) - _BLOCK + 1, _BLOCK):
            study.packed.append(_packed(archive, start))
        rest = [_packed(archive, _BLOCK * len(study.packed))] if len(archive) % _BLOCK else []
        decisions, first_runs = np.unique(archive.pairs.all[:, 0], return_index=True)
        levels = archive.checked.all[decisions]
        return {
            "runs": [*study.packed, *rest],
            "failures": [[run, why] for run, why in archive.faults.items()],
            "checked": np.column_stack([first_runs, levels])[levels > 0].tolist(),
            "ruled_out": first_runs[archive.failed.all[decisions]].tolist(),
            "rugged": archive.rugged,
            "covered": archive.covered,
            "many_valleys": archive.many_valleys,
            "centre": study.centre.tolist(),
            "scale": study.scale.tolist(),
            "surveyed": [
                [cap if cap < np.inf else None for cap in each] for each in study.surveyed
            ],
        }


def _packed(archive: Archive, start: int) -> str:
    rows = archive.rows(slice(start, start + _BLOCK)).astype("<f8")
    return b64encode(zlib.compress(rows.tobytes(), 1)).decode()


def restore(study: Study, state: dict[str, Any]) -> None:
    """Fill a new study from `dump`'s values. Damaged ones raise Python's own errors."""
    archive, simulator = study.archive, study.archive.simulator
    ends = np.cumsum([len(simulator.bounds.lower), len(simulator.nominal), len(simulator.outputs)])
    rows = np.vstack([_unpacked(block, ends[2]) for block in state["runs"]])
    x, xi, outputs = np.hsplit(rows, ends[:2])
    faults = np.full(len(rows), "", dtype=object)
    for run, why in state["failures"]:
        faults[int(run)] = str(why)
    outputs[failed := faults != ""] = 0.0
    study.centre, study.scale = np.array([state["centre"], state["scale"]], float).reshape(2, -1)
    finite = np.isfinite(rows).all() and np.isfinite([study.centre, study.scale]).all()
    if not finite or study.scale.shape != simulator.signs.shape or study.scale.min() <= 0:
        raise ValueError("its runs are not all numbers")
    outputs[failed] = np.nan
    pairs = np.column_stack([archive.add(x), archive.scenarios.number(xi)])
    archive.record(pairs, outputs * simulator.signs, faults)
    for run, level in state["checked"]:
        archive.checked.all[pairs[int(run), 0]] = min(int(level), CHECKED)
    archive.failed.all[pairs[[int(run) for run in state["ruled_out"]], 0]] = True
    study.surveyed = [
        [np.inf if cap is None else float(cap) for cap in each] for each in state["surveyed"]
    ]
    study.reported, archive.rugged = len(archive), bool(state["rugged"])
    archive.covered = bool(state.get("covered"))
    archive.many_valleys = bool(state.get("many_valleys"))


def _unpacked(block: str, width: int) -> Array:
    try:
        content = zlib.decompressobj().decompress(b64decode(block), 8 * width * _BLOCK)
    except zlib.error:
        raise ValueError("its runs cannot be unpacked") from None
    return np.frombuffer(content, "<f8").reshape(-1, width)


def require_same_model(study: Study) -> None:
    """Raise an error if the model now gives other outputs than those that were saved.

    It repeats some of the first runs, which lie all over the box, and some that gave results.
    """
    archive, simulator = study.archive, study.archive.simulator
    decisions, scenarios = archive.pairs.all.T
    worked = ~np.isnan(archive.outputs.all[:, 0])
    result = worked & (archive.checked.all[decisions] > 0)
    worst = (archive.worst_at.all[decisions] == scenarios[:, None]).any(axis=1)
    kinds = [np.flatnonzero(kind) for kind in (worked, result & (scenarios == 0), result & worst)]
    kinds[0] = kinds[0][:_REPEATED]
    runs = np.unique(np.hstack([each[:: 1 + (len(each) - 1) // _REPEATED or 1] for each in kinds]))
    x, xi = archive.decisions.all[decisions[runs]], archive.scenarios.all[scenarios[runs]]
    saved, (now, faults) = archive.outputs.all[runs] * simulator.signs, archive.runner.all(x, xi)
    change, allowed = abs(now - saved), 1e-7 * (study.scale + abs(saved))
    if (change > allowed).any():
        # A noisy or chaotic model differs from itself, and that much is no sign of a change.
        nudged = np.where(simulator.bounds.integer, x, np.nextafter(x, simulator.bounds.upper))
        own = np.nan_to_num(abs(archive.runner.all(nudged, xi)[0] - now))
        noisy = (own > allowed).mean(axis=0) > 0.3
        allowed = allowed + 10 * np.where(noisy, own.max(axis=0), own)
    failed = np.flatnonzero(np.isnan(now[:, 0]))
    if len(changed := np.argwhere(change > allowed)):
        run, output = changed[0]
        what = f"gave {simulator.outputs[output]!r} = {saved[run, output]:.9g}"
        what += f", and now gives {now[run, output]:.9g}"
    elif 2 * len(failed) > len(runs):
        run, what = failed[0], f"worked, but now it {faults[failed[0]]}"
    else:
        return
    raise NimbusError(
        f"The model has changed since this file was saved. At {place(x[run], xi[run])}, it {what}. "
        "Give the model that the file was saved from, or start a new session."
    )
