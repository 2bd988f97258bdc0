"""What the page shows ahead of a commitment. Each is asked for only while it is on show."""

import numpy as np

from ..model import Solution
from ..model.inputs import Array
from ..solver import explore, scalarise
from .background import Job, once
from .decision import Decision
from .desk import Desk
from .tolerances import MINMAX

# Seconds a solve: below the first, a preview comes with the slider's own answer. Above the
# second, it would keep Solve waiting, and so steps aside.
_INSTANT = 0.03
_SLOW = 1.0


def too_slow(decision: Decision) -> bool:
    return (decision.pace or 0.0) > _SLOW


def preview(desk: Desk) -> Solution | None:
    """Return the solution that the δ slider or Solve would give, once it is known."""
    decision = desk.decision
    draft, delta, current = decision.draft, decision.tolerances.delta, decision.current
    if too_slow(decision) or desk.busy or decision.stage == "result":
        return None
    anchor, phases = current.anchor, decision.session._phases
    if anchor is not None and decision.trying_delta:
        first = once(lambda: explore.first_robust(phases, anchor, delta))
        now = _instant(decision, 2 * len(delta) + 1)
        return desk.background.ask(("δ", anchor, delta.tobytes()), first, now=now).value
    if draft.objection():
        return None
    asked = draft.classification()
    step = once(lambda: scalarise.nimbus(draft.phase, current, asked))
    job = desk.background.ask(("step", current, *draft.classes), step, now=_instant(decision, 1))
    if job.done:
        decision.pace = job.seconds
    return job.value


def reach(desk: Desk) -> Array | None:
    """Return how far each objective can go under the other rows' classes."""
    decision = desk.decision
    draft = decision.draft
    if too_slow(decision) or desk.busy:
        return None
    asked = draft.classification()
    job = desk.background.ask(
        ("reach", draft.current, asked.bounds.tobytes()),
        lambda: explore.reach(draft.phase, draft.current, asked),
        now=_instant(decision, len(draft.classes)),
    )
    if job.done and decision.pace is None:
        decision.pace = job.seconds / len(draft.classes)
    return job.value


def fronts(desk: Desk) -> dict[str, Job[Array]]:
    """Return the chosen pair's fronts: "typical", and where they differ "worst" and "within"."""
    decision = desk.decision
    phases, (i, j), phase = decision.session._phases, decision.pair, decision.draft.phase
    wanted: dict[str, Array | None] = {"typical": None}
    if decision.scales[i].uncertain or decision.scales[j].uncertain:
        wanted["worst"] = phase.free
    if np.isfinite(phase.caps).any():
        wanted["within"] = phase.caps

    def ask(caps: Array | None) -> Job[Array]:
        key = "front", phases, i, j, None if caps is None else caps.tobytes()
        return desk.background.ask(key, lambda: explore.front(phases, caps, i, j))

    return {kind: ask(caps) for kind, caps in wanted.items()}


def curve(desk: Desk, anchor: Solution) -> Job[Array]:
    """Return what the chosen objective's best worst case is, and costs, at each notch of the δ slider."""
    decision = desk.decision
    tolerances, phases, i = decision.tolerances, decision.session._phases, decision.focus

    return desk.background.ask(
        ("curve", anchor, i, tolerances.proportions.tobytes()),
        lambda: explore.tolerance_curve(
            phases, anchor, i, [tolerances.at(notch) for notch in range(MINMAX + 1)]
        ),
    )


def three_ways(desk: Desk, *, now: bool = False) -> dict[str, Solution]:
    """Return the nominal choice, the lightly robust one and, once it is known, the minmax one."""
    decision = desk.decision
    anchor, phases = decision.current.anchor, decision.session._phases
    if anchor is None:
        return {"Your choice": decision.current}
    ways = {"Nominal choice": anchor, "Lightly robust": decision.current}
    if now:
        return ways | {"Minmax": explore.minmax(phases, anchor)}
    job = desk.background.ask(("minmax", anchor), once(lambda: explore.minmax(phases, anchor)))
    if job.error:
        raise job.error
    return ways | ({"Minmax": job.value} if job.value else {})


def _instant(decision: Decision, solves: int) -> bool:
    return decision.pace is not None and decision.pace * solves < _INSTANT
