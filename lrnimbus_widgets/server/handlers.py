"""The routes that see a visitor in and out: the page, its websocket and its goodbye."""

import asyncio
import contextlib
import secrets
import time
from typing import Any

from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from tornado import web
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from .kernels import arriving
from .seats import Seat, Seats

_COOKIE = "lrnimbus-visitor"
_GOING_AWAY = 1001  # how a browser closes the websockets of a closing tab

# All in seconds.
_HOLD_FOR_RELOAD = 3.0  # from a page's goodbye to its request for the next page
_WAIT_FOR_GOODBYE = 1.0  # the request can also overtake the goodbye
_TIME_TO_CONNECT = 60.0  # for a slow browser to fetch and start the page's scripts


def _own_seat(request: web.RequestHandler, kernel_id: str) -> Seat:
    """The seat of that kernel. To any browser but its visitor's, the kernel does not exist."""
    seat: Seat | None = request.settings["kernel_manager"].seats.get(kernel_id)
    if seat is None or seat.visitor != request.get_cookie(_COOKIE):
        raise web.HTTPError(404)
    return seat


class Page(TornadoVoilaHandler):  # type: ignore[misc]
    """Voilà's page for a visitor who gets a seat, and a polite one for those who do not."""

    _seat: Seat | None = None
    _left = False

    @property
    def _seats(self) -> Seats:
        seats: Seats = self.kernel_manager.seats
        return seats

    @web.authenticated
    def head(self) -> None:
        """Tell a health check that the server is up, without starting a kernel."""

    @web.authenticated
    async def get(self) -> None:
        visitor = self.get_cookie(_COOKIE)
        if not visitor:
            visitor = secrets.token_hex(16)
            self.set_cookie(_COOKIE, visitor, httponly=True, samesite="Lax")

        self._seat = seat = await self._wait_for_seat(visitor)
        if seat is None:
            self.set_status(503)
            self.set_header("Retry-After", "15")
            self.write(self.render_template("full.html", limit=self._seats.limit))
            return

        arriving.set(seat)
        try:
            await self._send_page(seat)
        except BaseException:
            self._seats.release(seat)
            raise
        self._seats.expect(seat, within=_TIME_TO_CONNECT)

    async def _wait_for_seat(self, visitor: str) -> Seat | None:
        arrived = time.monotonic()
        while not self._left:
            if seat := self._seats.take(visitor):
                return seat
            waited = time.monotonic() - arrived
            patience = _WAIT_FOR_GOODBYE + _HOLD_FOR_RELOAD - waited
            if waited > _WAIT_FOR_GOODBYE and not self._seats.frees_within(patience):
                break
            await asyncio.sleep(0.05)
        return None

    async def _send_page(self, seat: Seat) -> None:
        async with contextlib.aclosing(self.get_generator()) as pieces:
            async for piece in pieces:
                if self._seats.get(seat.kernel_id) is None:
                    break
                self.write(piece)
                self.flush()

    def on_connection_close(self) -> None:
        self._left = True
        if self._seat:
            self._seats.release(self._seat, hold=_HOLD_FOR_RELOAD)


class Channels(VoilaKernelWebsocketHandler):  # type: ignore[misc]
    """The page's websocket. While it is open, the seat is the page's."""

    _seat: Seat | None = None

    async def pre_get(self) -> None:
        _own_seat(self, self.kernel_id)
        await super().pre_get()

    async def open(self, kernel_id: str) -> None:
        self.set_nodelay(True)  # Small replies would otherwise wait for an acknowledgement.
        self._seat = self.kernel_manager.seats.get(kernel_id)
        if self._seat:
            self._seat.connections += 1
        await super().open(kernel_id)

    def on_close(self) -> None:
        super().on_close()
        if seat := self._seat:
            seats: Seats = self.kernel_manager.seats
            seat.connections -= 1
            if self.close_code == _GOING_AWAY and not seat.connections:
                seats.release(seat, hold=_HOLD_FOR_RELOAD)
            else:
                seats.expect(seat, within=self.settings["time_to_reconnect"])


class Status(APIHandler):
    """Where a page asks whether its kernel is still there."""

    @web.authenticated
    def get(self, kernel_id: str) -> None:
        _own_seat(self, kernel_id)
        if kernel_id not in self.kernel_manager:  # It has just been culled.
            raise web.HTTPError(404)
        self.finish(self.kernel_manager.kernel_model(kernel_id))


class Goodbye(APIHandler):
    """Where a page says that it is closing. It may say so more than once."""

    @web.authenticated
    def post(self, kernel_id: str) -> None:
        seats: Seats = self.settings["kernel_manager"].seats
        if seats.get(kernel_id):
            seats.release(_own_seat(self, kernel_id), hold=_HOLD_FOR_RELOAD)
        self.set_status(204)


class AskForToken(JupyterHandler):
    """Where a visitor without the token is sent."""

    @allow_unauthenticated
    def get(self) -> None:
        if self.current_user:
            self.redirect("/")
        else:
            self.set_status(403)
            self.write(self.settings["jinja2_env"].get_template("token.html").render())


class NotFound(JupyterHandler):
    """Every other address."""

    async def prepare(self, **_: Any) -> None:
        self.current_user = self._jupyter_current_user = None
        raise web.HTTPError(404)
