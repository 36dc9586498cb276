import contextlib
import itertools

import pytest

from harness import Daemon


@pytest.fixture
def stack():
    """Keeps doubles and servers running until the test ends: `bus = stack.enter_context(SerialBus(...))`."""
    with contextlib.ExitStack() as contexts:
        yield contexts


@pytest.fixture
def modgated(tmp_path, stack):
    """Starts daemons: `daemon = modgated(config, profiles)`. Each must exit cleanly when the test ends."""
    numbers = itertools.count()

    def start(config, profiles=None, env=None):
        daemon = Daemon(tmp_path / f"daemon{next(numbers)}", config, profiles, env)
        stack.callback(lambda: print(daemon.log))
        stack.callback(daemon.stop)
        return daemon.start()

    return start
