"""Ctrl-C: it stops a command quietly, except at the few moments when stopping would do harm."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_SECONDS_TO_TIDY = 3


def _can_set_handlers() -> bool:
    return threading.current_thread() is threading.main_thread()


class CtrlC:
    """Handles Ctrl-C during one command. A second press does not cut short the tidying that the first began."""

    def __init__(self) -> None:
        self.pressed = False
        self._quiet_until = 0.0
        self._handlers = {number: signal.getsignal(number) for number in _STOPPING} if _can_set_handlers() else {}
        self._hook, sys.unraisablehook = sys.unraisablehook, self._unraisable
        if self._handlers.get(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._handle)

    def _handle(self, number: int, frame: object) -> None:
        if time.monotonic() >= self._quiet_until:
            self.pressed, self._quiet_until = True, time.monotonic() + _SECONDS_TO_TIDY
            raise KeyboardInterrupt

    def _unraisable(self, failure: "sys.UnraisableHookArgs") -> None:
        """Python cannot raise from a finalizer, and would print a traceback. The next press must then count."""
        if isinstance(failure.exc_value, KeyboardInterrupt):
            self.pressed, self._quiet_until = False, 0.0
        else:
            self._hook(failure)

    def restore(self) -> None:
        sys.unraisablehook = self._hook
        for number, handler in self._handlers.items():
            if handler is not None:
                signal.signal(number, handler)


def ignore_interrupts() -> None:
    """Let a command that is as good as done finish, so that its exit status is true."""
    for number in _STOPPING if _can_set_handlers() else ():
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def starting_processes() -> Iterator[None]:
    """A process started in this block never hears Ctrl-C. This one hears it when the block ends."""
    pressed: list[int] = []
    with ExitStack() as stack:
        if _can_set_handlers() and callable(handler := signal.getsignal(signal.SIGINT)):
            signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
            stack.callback(signal.signal, signal.SIGINT, handler)
        # A child inherits these two states, but not a handler.
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
            stack.callback(ctypes.windll.kernel32.SetConsoleCtrlHandler, None, False)
        else:
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield
    if pressed:
        signal.raise_signal(signal.SIGINT)
