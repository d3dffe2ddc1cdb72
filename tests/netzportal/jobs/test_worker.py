from threading import Event

from netzportal.jobs import worker


def test_a_second_signal_within_the_first_does_not_wait_for_its_lock(monkeypatch):
    """Ctrl+C reaches a worker twice: from the terminal, and from its server."""
    busy, entered = worker.Worker(parent=None), []
    busy._began()

    class Interrupted(Event):
        def set(self):
            entered.append(True)
            if len(entered) == 1:
                busy._stop()
            super().set()

    monkeypatch.setattr(worker, "stopping", Interrupted())
    busy._stop()
    assert worker.stopping.is_set()
    assert len(entered) == 1
