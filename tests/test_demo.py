"""scripts/demo, as a newcomer runs it."""
import contextlib
import os
import re
import signal
import socket
import subprocess

from harness import BUILD, PATIENCE, ROOT, free_port, wait_for

DEMO = ROOT / "scripts" / "demo"


def environment(folder):
    return {**os.environ, "MODGATE_BUILD": str(BUILD), "TMPDIR": str(folder), "no_proxy": "127.0.0.1"}


def group_signal(process, number):
    """False once nothing that the demo started is left."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, number)
        return True
    return False


def test_the_demo_shows_five_devices_and_stops_on_ctrl_c(tmp_path, stack):
    port, output, scratch = free_port(), tmp_path / "output", tmp_path / "scratch"
    scratch.mkdir()
    # A test run in the background inherits an ignored SIGINT, which a shell cannot trap.
    demo = subprocess.Popen(["env", "--default-signal=INT", DEMO, "--port", str(port)],
                            env=environment(scratch), start_new_session=True, stdin=subprocess.DEVNULL,
                            stdout=stack.enter_context(open(output, "w")), stderr=subprocess.STDOUT)
    stack.callback(group_signal, demo, signal.SIGKILL)
    wait_for(lambda: "Ctrl-C" in output.read_text() or demo.poll() is not None, 3 * PATIENCE)
    text = output.read_text()
    assert demo.poll() is None, text
    for device in "hall", "flat", "office", "heating", "server-room":
        assert re.search(rf"^  {device} +\w+ +-?[\d.]+ \S+$", text, re.M), text
    assert re.search(r"then holds:\n  hall +setpoint +21\.50 °C", text), text

    assert f"Web page:  http://127.0.0.1:{port}/\n" in text
    page = subprocess.run(["curl", "-sSi", f"http://127.0.0.1:{port}/"], env=environment(scratch), check=True,
                          capture_output=True, text=True, timeout=PATIENCE).stdout
    assert "<title>modgate</title>" in page and "Content-Security-Policy: default-src 'none';" in page
    commands = re.findall(r"^  (curl (?!-N).*)", text.replace("\\\n", ""), re.M)
    answers = [subprocess.run(f"{command} -sS --fail", shell=True, env=environment(scratch), check=True,
                              capture_output=True, text=True, timeout=PATIENCE).stdout
               for command in commands]
    assert any(re.match(r'{"value": ?23\.00,', answer) for answer in answers)
    assert any('"samples"' in answer for answer in answers)

    group_signal(demo, signal.SIGINT)
    assert demo.wait(PATIENCE) == 0, output.read_text()
    assert not list(scratch.iterdir())
    wait_for(lambda: not group_signal(demo, 0), what="the demo's programs to end")


def test_a_taken_port_is_named_with_the_way_out(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = subprocess.run([DEMO, "--port", str(port)], env=environment(tmp_path), capture_output=True,
                                text=True, timeout=PATIENCE)
    assert result.returncode == 1
    assert f"port {port} is taken" in result.stderr and "--port" in result.stderr
