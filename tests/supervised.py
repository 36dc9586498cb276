"""Runs the daemon as systemd does: with a notification socket, a journal stream and maybe a listener."""
import os
import socket
import subprocess
import threading

from harness import Daemon, program, wait_for

# LISTEN_PID must name the daemon, which only its own process can know before the exec.
PASS_SOCKET = 'exec 3<&0 </dev/null; LISTEN_FDS=1 LISTEN_PID=$$ exec "$@"'


class Supervised(Daemon):
    """`notes` lists what it has told systemd."""

    def __init__(self, folder, config, profiles=None, env=None):
        super().__init__(folder, config, profiles, env)
        self.notes = []
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind("")
        self.env["NOTIFY_SOCKET"] = "@" + self._socket.getsockname()[1:].decode()
        self._thread = threading.Thread(target=self._listen)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        try:
            self.stop()
        finally:
            self._socket.shutdown(socket.SHUT_RD)
            self._thread.join()
            self._socket.close()

    def _listen(self):
        while message := self._socket.recv(4096):
            self.notes.extend(message.decode().splitlines())

    def launch(self, listener=None):
        command = [program("modgated"), "--config", self.config_file]
        with open(self.folder / "log", "ab") as log:
            stream = os.fstat(log.fileno())
            self.process = subprocess.Popen(
                ["sh", "-c", PASS_SOCKET, "sh", *command] if listener else command,
                stdin=listener or subprocess.DEVNULL, stderr=log,
                env={**self.env, "JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"})

    def start(self, listener=None):
        self.launch(listener)
        wait_for(lambda: "READY=1" in self.notes or self.process.poll() is not None, what="READY=1")
        assert self.process.poll() is None, self.log
        return self

    def wait_exit(self):
        wait_for(lambda: self.process.poll() is not None, what="the daemon to exit")
        status, self.process = self.process.returncode, None
        return status

    @property
    def status(self):
        return [note for note in self.notes if note.startswith("STATUS=")][-1].removeprefix("STATUS=")

    def wait_feeds(self, count):
        target = self.notes.count("WATCHDOG=1") + count
        wait_for(lambda: self.notes.count("WATCHDOG=1") >= target, what="the watchdog to be fed")
