"""Runs `modgated --check` as a user would."""
import subprocess

from harness import PATIENCE, program

EX_CONFIG = 78


def check(folder, content, **options):
    """`content` is text or bytes. The file is named by a relative path, which messages repeat."""
    (folder / "modgate.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return subprocess.run([program("modgated"), "--config", "modgate.yaml", "--check"], cwd=folder,
                          capture_output=True, text=True, timeout=2 * PATIENCE, **options)


def plan(folder, content, **options):
    result = check(folder, content, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def refusal(folder, content, **options):
    result = check(folder, content, **options)
    assert result.returncode == EX_CONFIG, result.stderr
    return result.stderr
