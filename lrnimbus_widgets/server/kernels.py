"""Visitors' kernels: always this very Python, one for each seat, and gone when the seat is."""

import asyncio
import signal
import sys
from contextvars import ContextVar
from typing import Any

import psutil
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from jupyter_server.services.kernels.kernelmanager import (
    AsyncMappingKernelManager,
    ServerKernelManager,
)

from .forker import Forker
from .seats import Seat, Seats

# Voilà starts the kernel deep inside its handler. This says whose it is.
arriving: ContextVar[Seat] = ContextVar("arriving")

_HOLD_AFTER_CRASH = 30.0  # seconds for the visitor to read the notice, and reload


class ThisPython(KernelSpecManager):
    """Answers every request for a kernel with the Python that runs the server."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(
            argv=[*launch, "--HistoryManager.enabled=False"],
            display_name="Python",
            language="python",
            metadata=get_kernel_dict()["metadata"],  # which says whether it can encrypt
        )


class _Forked(psutil.Process):  # type: ignore[misc]
    """A kernel that is the forker's child, with as much of ``Popen`` as Jupyter uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        try:
            return None if self.is_running() and self.status() != psutil.STATUS_ZOMBIE else 0
        except psutil.NoSuchProcess:
            return 0

    def wait(self, timeout: float | None = None) -> int:
        return 0  # Jupyter polls first, and calls this only to reap, which the forker does.

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def send_signal(self, sig: int) -> None:
        try:
            super().send_signal(sig)
        except psutil.NoSuchProcess:
            return


class _ForkProvisioner(LocalProvisioner):
    forker: Forker

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        pid = await asyncio.to_thread(self.forker.fork, cmd, kwargs["env"], kwargs["cwd"])
        self.process = _Forked(pid)
        self.pid = self.pgid = pid
        return self.connection_info


class Kernel(ServerKernelManager):
    """One kernel, forked if the server has a forker."""

    async def start_kernel(self, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        assert isinstance(self.parent, Kernels)
        if self.parent.forker:
            provisioner = _ForkProvisioner(
                kernel_id=kwargs["kernel_id"], kernel_spec=self.kernel_spec, parent=self
            )
            provisioner.forker = self.parent.forker
            self.provisioner = provisioner
        await super().start_kernel(*args, **kwargs)

    async def shutdown_kernel(self, *_: Any, **__: Any) -> None:  # type: ignore[override]
        """End it at once. An orderly exit is slow, may print a traceback, and saves nothing."""
        await super().shutdown_kernel(now=True)


class Kernels(AsyncMappingKernelManager):
    """All the kernels, kept in step with the seats."""

    seats: Seats
    forker: Forker | None

    def open(self, limit: int, forker: Forker | None) -> None:
        """Get ready for `limit` visitors."""
        self.seats = Seats(limit, on_release=self.end)
        self.forker = forker
        self._ending: dict[str, asyncio.Future[None]] = {}

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        seat = arriving.get()
        await super().start_kernel(kernel_id=seat.kernel_id, **kwargs)
        seat.started = True
        if self.seats.get(seat.kernel_id) is None:  # The visitor left while it started.
            self.end(seat)
        return seat.kernel_id

    def end(self, seat: Seat) -> None:
        """Shut down a seat's kernel, in the background."""
        kernel_id = seat.kernel_id
        if seat.started and kernel_id in self and kernel_id not in self._ending:
            self._ending[kernel_id] = task = asyncio.ensure_future(self._shut_down(kernel_id))
            task.add_done_callback(lambda _: self._ending.pop(kernel_id))

    async def _shut_down(self, kernel_id: str) -> None:
        if kernel_id in self:  # The culler may have got there first.
            await self.shutdown_kernel(kernel_id)  # type: ignore[no-untyped-call]

    async def sweep(self) -> None:
        """Free the seats whose page has gone, or whose kernel was culled or has died."""
        self.seats.expire()
        for seat in self.seats:
            if not seat.started:
                continue
            if seat.kernel_id not in self:
                self.seats.release(seat)
                continue
            kernel: Any = self.get_kernel(seat.kernel_id)
            if not kernel.shutting_down and not await kernel.is_alive():
                self.log.warning("A visitor's kernel has died. A reload gives them a new one.")
                self.seats.release(seat, hold=_HOLD_AFTER_CRASH)

    async def close(self) -> None:
        """Shut down every kernel, and wait until they have gone."""
        for seat in self.seats:
            self.seats.release(seat)
        await asyncio.gather(*self._ending.values(), return_exceptions=True)
        await self.shutdown_all(now=True)
