"""Small libraries that a test loads into the daemon, to see or fake what the outside cannot."""
import os
import subprocess
from pathlib import Path


def environment(name, folder, **variables):
    """Builds NAME.c in the folder, and returns the variables that load it."""
    library = folder / f"{name}.so"
    source = Path(__file__).with_name(f"{name}.c")
    subprocess.run(["gcc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source], check=True)
    return {"LD_PRELOAD": str(library), **{key: str(value) for key, value in variables.items()},
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}


class HeapGauge:
    """The bytes that the daemon has allocated and not freed."""

    def __init__(self, folder):
        self.pipe = folder / "heap"
        os.mkfifo(self.pipe)
        self.env = environment("heap", folder, HEAP_PIPE=self.pipe)

    def read(self):
        """The least of several looks, which leaves out what is held for a moment only."""
        looks = []
        while len(looks) < 20:
            looks += self.pipe.read_text().split()
        return min(map(int, looks))


class HostClock:
    """The daemon's wall clock, as seconds ahead of the true one, and what the kernel says of it."""

    def __init__(self, folder):
        self.link = folder / "host-clock"
        self.set(0)
        self.env = environment("host_clock", folder, HOST_CLOCK_LINK=self.link)

    def set(self, ahead, synchronised=True):
        self.ahead = int(ahead)
        draft = self.link.with_suffix(".new")
        draft.symlink_to(f"{self.ahead} {'synchronised' if synchronised else 'adrift'}")
        draft.replace(self.link)
