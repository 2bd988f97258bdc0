"""The state of one widget, and the running of its longer actions."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from threading import RLock, Thread
from typing import Any, ClassVar, NamedTuple, ParamSpec

from ...core import Model
from ...core.progress import Progress, watch
from ...errors import NimbusError
from ...storage import Session
from .background import Background
from .view import SessionView, stage_of

P = ParamSpec("P")
_PATIENCE = 0.15  # seconds for an action to finish before the page shows that it is busy


class Screen(NamedTuple):
    """What a page's state needs from its widget. ``post`` sends a message to the browser."""

    update_traits: Callable[[], None]
    draw_soon: Callable[..., None]
    post: Callable[..., None]

    def download(self, name: str, content: str) -> None:
        self.post("download", content.encode(errors="replace"), name=name)


@dataclass(frozen=True)
class Notice:
    """A sentence across the top of the page, perhaps with one button."""

    text: str
    error: bool = False
    label: str = ""
    action: Callable[[], object] | None = None


@dataclass
class Activity:
    """A long action that is running, and those that wait behind it."""

    doing: str
    queued: list[Callable[[], object]]
    progress: Progress


class PageState:
    """Everything that one widget is drawn from.

    Attributes
    ----------
    view
        The session on show. All the widgets on one session have the same view.
    given
        The problem that the widget was made with.
    put_aside
        The views that the user has left for another problem.
    panel_state
        A place for each panel's own state, which lasts as long as the widget.
    welcome
        Why the opening is on show: the session is "new", or the user "asked". Else "closed".
    awaiting
        What the page is waiting for from the browser. It is busy until that has come.
    opening
        The problem that the page's first action will bring, if the view is only a stand-in.
    revision
        A number that goes up with every change of the session.
    lock
        Held while any widget is drawn, so that a shared view does not change half way through.
    """

    lock: ClassVar = RLock()
    _open: ClassVar[list["PageState"]] = []

    def __init__(self, screen: Screen, session: Session) -> None:
        self.screen, self.given = screen, session.problem
        self.put_aside: list[SessionView] = []
        self.panel_state: dict[str, Any] = {}
        self.unfolded: set[str] = set()
        self.notice: Notice | None = None
        self.awaiting = ""
        self.opening: Model | None = None
        self.revision = 0
        self.welcome = "new" if len(session.tree.steps) == 1 else "closed"
        self.worker: Thread | None = None
        self._activity: Activity | None = None
        self.background = Background(self.redraw)
        self._attach(self._view_of(session))

    @property
    def peers(self) -> list["PageState"]:
        """The states of all the open widgets on this session, this one included."""
        return [page for page in self._open if page.view is self.view]

    @property
    def activity(self) -> Activity | None:
        """The long action that any widget on this session is running."""
        return next(filter(None, (page._activity for page in (self, *self.peers))), None)

    @property
    def busy(self) -> str:
        """What is being done, or "" if nothing is."""
        activity = self.activity
        return activity.doing if activity else self.awaiting

    def begin(self, start: Model | Session) -> None:
        """Turn to another problem or session. The present one is put aside if it has steps."""
        view = self._view_of(start if isinstance(start, Session) else Session(start))
        with self.lock:
            self.redraw()  # The widgets that stay behind are no longer busy.
            self.close()
            if len(self.view.steps) > 1:
                self.put_aside.append(self.view)
            self.put_aside = [each for each in self.put_aside if each is not view]
            self._attach(view)
            view.stage = stage_of(view.step)
            self.welcome = "closed" if self.welcome == "closed" else "new"
        self.changed()

    def close(self) -> None:
        """Stop following the session."""
        with self.lock:
            if self in self._open:
                self._open.remove(self)
                self.view.session.unobserve(self._follow)
            self.background.hold()

    def changed(self) -> None:
        """Bring the traits and the drawings of every widget on this session up to date."""
        for page in self.peers:
            page.screen.update_traits()
        self.redraw()

    def redraw(self, urgent: bool = False) -> None:
        for page in self.peers:
            page.screen.draw_soon(urgent)

    def idle(self, action: Callable[P, object]) -> Callable[P, object] | None:
        """Return a quick action for a control, or None to disable it while the page is busy."""
        return None if self.busy else action

    def slow(self, doing: str, action: Callable[P, object]) -> Callable[P, object] | None:
        """As `idle`, for an action that may take long. It runs in a thread of its own."""

        def start(*args: P.args, **kwargs: P.kwargs) -> None:
            self.work(doing, lambda: action(*args, **kwargs))

        return self.idle(start)

    def work(self, doing: str, action: Callable[[], object]) -> None:
        """Run an action in a thread. If another is running, this one comes after it."""
        with self.lock:
            if self.activity is not None:
                return self.activity.queued.append(action)
            progress = Progress(lambda _: self.redraw())
            activity = self._activity = Activity(doing, [action], progress)
            for page in self.peers:
                page.background.hold()
            self.worker = Thread(target=self._run, args=[activity], name="lrnimbus", daemon=True)
            self.worker.start()

    def progress(self, doing: str) -> None:
        """Say anew what the running action is doing. For a bar and Cancel, open a core `task`."""
        if self._activity is not None:
            self._activity.doing = doing
            self.redraw()

    def linger(self) -> None:
        """Give an action a moment to finish, so that a quick one never looks busy."""
        if self.worker is not None:
            self.worker.join(_PATIENCE)

    def attempt(self, action: Callable[[], object]) -> None:
        """Run an action, and turn any error into a notice."""
        try:
            action()
        except Exception as error:
            self.notice = Notice(sentence(error), error=True)

    def _run(self, activity: Activity) -> None:
        while self._activity is activity:
            with watch(activity.progress):
                self.attempt(activity.queued.pop(0))
            with self.lock:
                activity.progress.cancelled, activity.progress.best = False, None
                if not activity.queued:
                    self._activity = self.opening = None
        self.attempt(self.changed)

    def _view_of(self, session: Session) -> SessionView:
        for page in self._open:
            for view in (page.view, *page.put_aside):
                if view.session is session:
                    return view
        return SessionView(session)

    def _attach(self, view: SessionView) -> None:
        with self.lock:
            self.view, self.background.jobs = view, view.jobs
            view.follow()
            self.revision += 1
            view.session.observe(self._follow)
            self._open.append(self)

    def _follow(self, _: Session) -> None:
        with self.lock:
            self.view.follow()
            self.revision += 1
        self.screen.draw_soon()
        self.screen.update_traits()


def sentence(error: Exception) -> str:
    """Put any error into words for the page."""
    if isinstance(error, NimbusError):
        return str(error)
    if isinstance(error, MemoryError):
        cap = int(os.environ.get("LRNIMBUS_MAX_MEMORY") or 0)
        room = f"the {cap:,} MB that each visitor may use (--max-memory)" if cap else "there is"
        return f"That needs more memory than {room}. Your steps are kept. Try less data."
    logging.getLogger(__name__).debug("Unexpected error", exc_info=error)
    return (
        f"Something unexpected went wrong ({type(error).__name__}: {error}). "
        "Your steps are kept, and you can carry on."
    )
