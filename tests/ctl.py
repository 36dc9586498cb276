"""Runs modgatectl against a daemon of the test's own, whatever is installed on the machine."""
import os
import subprocess

from harness import PATIENCE, program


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
