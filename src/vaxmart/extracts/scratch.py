"""A folder beside the study for working copies of the extracts, which hold person-level data."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout

_PREFIX = ".vaxmart-extracts-"
_LOCK = "lock"


class ScratchFolder:
    """Removed when the process ends. If that is killed, the lock falls and `remove_abandoned` can tell."""

    def __init__(self, study_folder: Path) -> None:
        self._temporary = TemporaryDirectory(prefix=_PREFIX, dir=study_folder, ignore_cleanup_errors=True)
        self.path = Path(self._temporary.name)
        self._lock = FileLock(self.path / _LOCK, thread_local=False)
        self._lock.acquire()

    def remove(self) -> None:
        self._lock.release()
        self._temporary.cleanup()


def remove_abandoned(study_folder: Path) -> None:
    for lock in study_folder.glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(Timeout, OSError), FileLock(lock, blocking=False):
            shutil.rmtree(lock.parent)
