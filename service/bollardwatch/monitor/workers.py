"""Background threads that one stuck peer can neither exhaust nor keep from stopping."""

import logging
import threading
import time
from collections.abc import Callable, Hashable

from bollardwatch.errors import Unavailable
from bollardwatch.text import Text

log = logging.getLogger(__name__)


def internal_error(error: Exception) -> Text:
    """What users are told of a fault in the service itself. The details belong in the log."""
    return Text("An internal error ({name}); see the service's log.", name=type(error).__name__)


class Workers:
    """At most one thread for each key, and a limited number in each group.

    A pool of threads would be joined when the process ends, however long its work took. These are
    left behind after a short wait, which is safe because all their work is in transactions.
    """

    def __init__(self) -> None:
        self.stopping = threading.Event()
        self._running: dict[Hashable, tuple[Hashable, threading.Thread]] = {}
        self._guard = threading.Lock()

    def start(
        self, key: Hashable, work: Callable[[], object], *, group: Hashable, most: int
    ) -> None:
        """Does nothing if the key is at work or the group is full: the caller asks again later."""
        with self._guard:
            in_group = sum(other == group for other, _ in self._running.values())
            if self.stopping.is_set() or key in self._running or in_group >= most:
                return
            thread = threading.Thread(target=self._run, args=(key, work), daemon=True)
            thread.start()
            self._running[key] = (group, thread)

    def _run(self, key: Hashable, work: Callable[[], object]) -> None:
        try:
            work()
        except Unavailable as error:
            log.warning("%s", error)
        except Exception:
            log.exception("Background work failed")
        finally:
            with self._guard:
                del self._running[key]

    def stop(self, grace_s: float) -> None:
        with self._guard:
            self.stopping.set()
            threads = [thread for _, thread in self._running.values()]
        deadline_s = time.monotonic() + grace_s
        for thread in threads:
            thread.join(max(0, deadline_s - time.monotonic()))
