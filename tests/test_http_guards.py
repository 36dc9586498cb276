"""Tokens, foreign pages, limits, time-outs and the kinds of listener."""
import contextlib
import http.client
import json
import socket
import ssl
import stat
import subprocess
import time

import pytest

from harness import PATIENCE, TOKEN, Daemon, free_port, program, wait_for
from rest_site import EventStream, assert_problem, start_site

POINT = "/devices/rig/points/trim"


def connect(daemon):
    return socket.create_connection(("127.0.0.1", daemon.port), PATIENCE)


def read_answer(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return response.status, json.loads(response.read())


def is_closed(client):
    client.setblocking(False)
    try:
        return client.recv(1) == b""
    except BlockingIOError:
        return False
    except ConnectionError:
        return True


def test_writes_need_the_token(modgated, stack):
    site = start_site(modgated, stack)
    for token in (None, "wrong", TOKEN[:-1], TOKEN + "x", TOKEN * 2, TOKEN.upper()):
        for method, path in [("PUT", POINT), ("PATCH", "/devices/rig"),
                             ("POST", "/devices/rig/unlock/reset")]:
            reply = site.daemon.request(method, path, {"value": 1}, token=token)
            assert_problem(reply, 401, "unauthorized")
            assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    assert site.device.writes == []
    headers = {"authorization": f"bearer  {TOKEN}"}
    assert site.daemon.request("PUT", POINT, {"value": 1}, token=None, headers=headers).status == 200


def test_a_token_is_made_once_and_kept_from_other_users(modgated):
    daemon = modgated({"http": {"token_file": None}})
    file = daemon.state_dir / "token"
    token = wait_for(lambda: file.exists() and file.read_text().strip())
    assert len(token) >= 32 and stat.S_IMODE(file.stat().st_mode) == 0o640
    daemon.stop()
    daemon.start()
    assert daemon.request("PUT", POINT, {"value": 1}, token=token).status == 404
    assert daemon.request("PUT", POINT, {"value": 1}).status == 401
    assert token not in daemon.log


def test_a_reload_takes_a_new_token(modgated):
    daemon = modgated({})
    with EventStream(daemon) as events:
        daemon.token_file.write_text("the-next-token-of-the-tests\n")
        assert daemon.reload()
        assert [event for event, _ in events if event] == ["synced"]
    assert daemon.request("PUT", POINT, {"value": 1}).status == 401
    assert daemon.request("PUT", POINT, {"value": 1}, token="the-next-token-of-the-tests").status == 404


@contextlib.contextmanager
def activated(folder, address, config):
    """Starts the daemon as systemd would, on a socket that only loopback can reach whatever its address."""
    daemon = Daemon(folder, config)
    with socket.socket() as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"lo")
        listener.bind((address, 0))
        listener.listen()
        daemon.port = listener.getsockname()[1]
        script = 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0 </dev/null'
        with open(daemon.folder / "log", "ab") as log:
            command = ["sh", "-c", script, "sh", program("modgated"), "--config", daemon.config_file]
            daemon.process = subprocess.Popen(command, stdin=listener, stderr=log)
    try:
        yield daemon
    finally:
        daemon.stop()


@pytest.mark.parametrize("address, public_read, status", [
    ("127.0.0.1", False, 200), ("0.0.0.0", False, 401), ("0.0.0.0", True, 200)])
def test_the_address_of_a_passed_socket_decides_who_may_read(tmp_path, address, public_read, status):
    with activated(tmp_path, address, {"http": {"public_read": public_read}}) as daemon:
        for path in ("/health", "/devices", "/buses", "/profiles", "/openapi.json", "//metrics"):
            assert daemon.request("GET", path, token=None).status == status
            assert daemon.request("GET", path).status == 200
        assert daemon.request("PUT", POINT, {"value": 1}, token=None).status == 401
        assert daemon.reload({"http": {"public_read": not public_read}})
        assert daemon.request("GET", "/health").status == 200


def test_foreign_hosts_and_pages_are_refused_on_loopback(modgated, stack):
    site = start_site(modgated, stack, config={"http": {"hosts": ["gateway.example"]}})
    daemon = site.daemon
    for headers in [{"Host": "evil.example"}, {"Host": "127.0.0.1.evil.example:80"}, {"Host": "x" * 999},
                    {"Host": "localhost.evil.example"}, {"Origin": "http://evil.example"}, {"Origin": "null"},
                    {"Origin": "http://127.0.0.1:1"},
                    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}]:
        for method, body in [("GET", None), ("PUT", {"value": 1}), ("OPTIONS", None)]:
            reply = daemon.request(method, POINT, body, headers=headers)
            assert_problem(reply, 403, "forbidden")
            assert "Access-Control-Allow-Origin" not in reply.headers
    assert site.device.writes == []
    for headers in [{"Host": "localhost"}, {"Host": "[::1]:8502"}, {"Host": "Gateway.Example:443"},
                    {"Origin": daemon.url}, {"Origin": "https://gateway.example"},
                    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}]:
        reply = daemon.request("GET", POINT, headers=headers)
        assert reply.status == 200 and "Access-Control-Allow-Origin" not in reply.headers


def test_a_configured_origin_gets_cors(modgated):
    origin = "https://panel.example"
    daemon = modgated({"http": {"cors_origins": [origin]}})
    preflight = daemon.request("OPTIONS", POINT, token=None, headers={"Origin": origin})
    assert (preflight.status, preflight.headers["Access-Control-Allow-Origin"]) == (204, origin)
    assert "PUT" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    assert daemon.request("GET", "/health", headers={"Origin": origin}).headers["Vary"] == "Origin"
    assert daemon.request("GET", "/health", headers={"Origin": origin + ".evil.example"}).status == 403


def test_the_limit_of_a_body(modgated, stack):
    daemon = start_site(modgated, stack).daemon
    assert daemon.request("PUT", POINT, '{"value": 1}'.ljust(65536)).status == 200
    for size in (65537, 4_000_000):
        assert_problem(daemon.request("PUT", POINT, '{"value": 2}'.ljust(size)), 413, "too_large", "64 KiB")
    head = f"PUT /api/v1{POINT} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\n"
    for rest in ["Content-Length: 99999999999\r\n\r\n",
                 "Content-Length: 70000\r\nExpect: 100-continue\r\n\r\n",
                 "Transfer-Encoding: chunked\r\n\r\n" + f"400\r\n{' ' * 1024}\r\n" * 65 + "0\r\n\r\n"]:
        with connect(daemon) as client:
            client.sendall((head + rest).encode())
            assert read_answer(client)[0] == 413
    daemon.assert_within_caps()


def test_the_limit_of_connections(modgated):
    daemon = modgated({})
    daemon.get("/health")
    with contextlib.ExitStack() as held:
        streams = [held.enter_context(EventStream(daemon)) for _ in range(256)]
        reply = daemon.request("GET", "/health")
        assert_problem(reply, 503, "unavailable", "256")
        assert reply.headers["Retry-After"]
        streams[0].until("synced")
        streams[0].connection.close()
        wait_for(lambda: daemon.request("GET", "/health").status == 200)
    daemon.assert_within_caps()


def test_silent_and_slow_clients_are_dropped(modgated):
    daemon = modgated({})
    with connect(daemon) as silent, connect(daemon) as slow_head, connect(daemon) as slow_body:
        slow_head.sendall(b"GET /api/v1/health HTTP/1.1\r\nX-Slow: ")
        slow_body.sendall(b"PATCH /api/v1/devices/rig HTTP/1.1\r\nHost: localhost\r\n"
                          b"Content-Length: 9999\r\n\r\n")

        def all_dropped():
            time.sleep(0.3)
            assert daemon.get("/health")["status"] == "ok"
            for client in (slow_head, slow_body):
                with contextlib.suppress(ConnectionError):
                    client.send(b"x")
            return all(map(is_closed, (silent, slow_head, slow_body)))

        wait_for(all_dropped)


def test_clients_that_leave_before_their_answer_do_no_harm(modgated, stack):
    site = start_site(modgated, stack, timeout="30s")
    with site.device.lock:
        for path in ("/api/v1/devices/rig?fresh=true", "/api/v1/events", "/metrics") * 5:
            with connect(site.daemon) as client:
                client.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
                site.daemon.get("/health")
    assert site.daemon.reading("rig", "hours", fresh=True)["value"] == 7


def make_certificate(folder, name):
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                    "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
                    "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return str(certificate), str(key)


def test_https(modgated, stack, tmp_path):
    site = start_site(modgated, stack)
    certificate, key = make_certificate(tmp_path, "server")
    assert site.daemon.reload({**site.config, "http": {"tls": {"certificate": certificate, "key": key}}})
    context = ssl.create_default_context(cafile=certificate)
    link = http.client.HTTPSConnection("127.0.0.1", site.daemon.port, timeout=PATIENCE, context=context)
    with contextlib.closing(link):
        link.request("PUT", "/api/v1" + POINT, '{"value": 3}', {"Authorization": f"Bearer {TOKEN}"})
        assert json.load(link.getresponse())["value"] == 3
        events = EventStream(site.daemon, connection=link)
        events.until("synced")
        site.device.input[0] = 77
        events.until("reading", value=7.7)
    with pytest.raises((ConnectionError, http.client.HTTPException)):
        site.daemon.request("GET", "/health")


def failure_to_start(folder, http_settings):
    daemon = Daemon(folder, {"http": http_settings})
    run = subprocess.run([program("modgated"), "--config", daemon.config_file], capture_output=True,
                         text=True, timeout=PATIENCE)
    assert run.returncode > 0 and "Sanitizer" not in run.stderr
    return run.stderr


def test_a_listener_that_cannot_start_says_why(tmp_path):
    certificate, key = make_certificate(tmp_path, "one")[0], make_certificate(tmp_path, "other")[1]
    assert "belong together" in failure_to_start(tmp_path, {"tls": {"certificate": certificate, "key": key}})
    port = free_port()
    with socket.create_server(("127.0.0.1", port)):
        assert "http.listen" in failure_to_start(tmp_path, {"listen": f"127.0.0.1:{port}"})
