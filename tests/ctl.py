"""Runs modgatectl against a daemon of the test's own, whatever is installed on the machine."""
import contextlib
import os
import pty
import re
import signal
import subprocess

from harness import PATIENCE, program, wait_for


def ctl_command(daemon, *words):
    return [program("modgatectl"), "--config", str(daemon.config_file), *map(str, words)]


def ctl_environment(**more):
    own = {name: value for name, value in os.environ.items()
           if not name.startswith("MODGATE_") and name != "NO_COLOR" and not name.lower().endswith("_proxy")}
    return {**own, "TZ": "UTC", "TERM": "xterm", **{name: str(value) for name, value in more.items()}}


def run(command, code=0, env=None, **options):
    """The finished process, with its output as text. It must exit with `code`."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", **options}
    done = subprocess.run(command, env=ctl_environment(**env or {}), timeout=5 * PATIENCE, **options)
    assert done.returncode == code and "Sanitizer" not in (done.stderr or ""), f"{done.stdout}\n{done.stderr}"
    return done


def ctl(daemon, *words, **options):
    return run(ctl_command(daemon, *words), **options)


def rows(text):
    """A table's lines as lists of cells."""
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines() if line]


def on_terminal(daemon, *words, env=None):
    """What the command writes to a terminal."""
    screen, terminal = pty.openpty()
    with subprocess.Popen(ctl_command(daemon, *words), stdout=terminal, stderr=terminal,
                          env=ctl_environment(**env or {})) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):  # a terminal that is closed reads as an error
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0, shown
    return shown.decode()


class Background:
    """A command that keeps running, with both of its outputs in `text`."""

    def __init__(self, daemon, *words):
        self.file = daemon.folder / f"output-{id(self)}"
        with open(self.file, "wb") as output:
            self.process = subprocess.Popen(ctl_command(daemon, *words), stdout=output, stderr=output,
                                            env=ctl_environment())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        print(self.text)

    @property
    def text(self):
        return self.file.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, pattern):
        wait_for(lambda: re.search(pattern, self.text), what=pattern)

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE)
