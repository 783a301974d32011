"""What the panel of a resumed run must know of the time before."""

import pickle

from codeline.records import Record
from compose.cli.panel.describe import setting_of
from compose.cli.panel.documents import SpeechLog
from compose.simulation.run import Run
from office.panel.picture import Picture


class Past:
    """Gathers it as the run catches up, so that the panel is right from its first moment."""

    def __init__(self, run: Run) -> None:
        self._hub = run.hub
        self._picture = Picture(setting_of(run.network, "live"))
        self._speeches = SpeechLog(run.network, only_latest=True)
        self._hub.listeners.append(self._listen)

    def hand_over(self) -> bytes:
        """Stop gathering, and give it as a pickle for the panel's process."""
        self._hub.listeners.remove(self._listen)
        packed = pickle.dumps((self._picture, self._speeches))
        del self._picture, self._speeches
        return packed

    def _listen(self, record: Record) -> None:
        self._picture.take((record,))
        self._speeches.take((record,))
