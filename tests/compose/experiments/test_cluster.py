"""Each moment at which a cluster can lose a part. Real ones meet them only by chance."""

from concurrent.futures import CancelledError

import pytest

import compose
from codeline.errors import HostLost
from compose.experiments import cluster
from compose.experiments.trial import Trial

distributed = pytest.importorskip("distributed")

OK = {"status": "ok"}
TRIAL = Trial("key", "{}", 1, None)


class Future:
    def __init__(self, fates):
        self.fates = fates

    def add_done_callback(self, call):
        call(self)

    def result(self, timeout):
        self.status, result = self.fates.pop(0)
        if isinstance(result, Exception):
            raise result
        return result


class Client:
    """It has not yet noticed anything. Each fate is a future's status and its result."""

    status = "running"

    def __init__(self, *fates):
        self.fates = list(fates)

    def nthreads(self, callback_timeout):
        return {"worker": 1}

    def submit(self, *arguments, pure):
        return Future(self.fates)

    def close(self):
        raise TimeoutError


def outcomes(client):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cluster, "_connect", lambda url: client)
        return [outcome for _, outcome in cluster.on_cluster([TRIAL], "")]


@pytest.mark.parametrize("error", [OSError(), AttributeError(), RuntimeError(), CancelledError()])
@pytest.mark.parametrize("call", ["nthreads", "submit", "result"])
def test_a_lost_scheduler_is_never_bad_input(call, error):
    def fail(*arguments, **keys):
        raise error

    client = Client(("finished", error))
    if call != "result":
        setattr(client, call, fail)
    with pytest.raises(HostLost, match="scheduler has gone"):
        outcomes(client)


@pytest.mark.parametrize(
    "fate",
    [
        ("lost", TimeoutError()),
        ("error", RuntimeError("cannot schedule new futures after shutdown")),
        ("error", distributed.KilledWorker("key", None, 3)),
    ],
)
def test_a_trial_outlives_its_worker(fate):
    assert outcomes(Client(fate, ("finished", OK))) == [OK]


def test_a_trial_that_kills_every_worker_has_crashed():
    killed = ("error", distributed.KilledWorker("key", None, 3))
    assert outcomes(Client(killed, killed)) == [{"status": "crashed", "detail": "its workers died"}]


def test_a_result_that_died_with_the_last_worker_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(cluster, "_LOOK_S", 0)
    client = Client(("lost", TimeoutError()))
    staff = [{}, {"worker": 1}]
    client.nthreads = lambda callback_timeout: staff.pop()
    monkeypatch.setattr(cluster, "_WORKERLESS_S", 0)
    with pytest.raises(HostLost, match="no worker"):
        outcomes(client)


def test_workers_without_the_program_are_bad_input():
    absent = ("error", ModuleNotFoundError("No module named 'compose'"))
    with pytest.raises(compose.Unusable, match=r"cannot run trials \(No module"):
        outcomes(Client(absent, absent))
