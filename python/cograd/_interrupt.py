"""Letting Ctrl-C reach work in C. Python raises it only in the main thread, and only between its own steps."""

import threading
from collections.abc import Callable
from ctypes import c_int
from typing import TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.05  # a signal that another thread takes does not end a wait


def interruptibly(work: Callable[[c_int], T]) -> T:
    """Does work that watches a flag. The main thread only waits for it, and sets the flag if that wait is broken.

    The exception then has what the work returned as its `result`. A second one leaves the work to end by itself.
    """
    cancel = c_int(0)
    if threading.current_thread() is not threading.main_thread():
        return work(cancel)
    returned: list[T] = []
    raised: list[BaseException] = []
    running = threading.Lock()

    def run() -> None:
        try:
            returned.append(work(cancel))
        except BaseException as error:
            raised.append(error)
        finally:
            running.release()

    def wait() -> None:
        while not returned and not raised:
            running.acquire(timeout=_POLL_SECONDS)
        thread.join()

    running.acquire()
    thread = threading.Thread(target=run, name="cograd", daemon=True)
    try:
        thread.start()
        wait()
    except BaseException as interruption:
        cancel.value = 1
        if thread.ident is not None:
            wait()
        vars(interruption)["result"] = returned[0] if returned else None
        raise
    if raised:
        raise raised.pop()
    return returned[0]
