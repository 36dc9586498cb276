"""How modgatectl finds a daemon and its token, and to whom it shows that."""
import http.server
import json
import threading

import pytest

from ctl import ctl, run
from harness import TOKEN, free_port, program
from rest_site import start_site
from test_http_guards import make_certificate

WRITE = ("set", "rig", "trim=1.5")


@pytest.fixture
def site(modgated, stack):
    return start_site(modgated, stack)


@pytest.fixture
def stranger():
    """A web server that is no modgated. It redirects, and keeps the headers that it is sent."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.seen.append(self.headers)
            self.send_response(302)
            self.send_header("Location", f"{server.url}/elsewhere")
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


def run_with(config_file, *words, **options):
    return run([program("modgatectl"), *words], env={"MODGATE_CONFIG": config_file, **options.pop("env", {})},
               **options)


def test_it_finds_the_token_that_the_daemon_made(modgated, stack):
    site = start_site(modgated, stack, config={"http": {"token_file": None}})
    run_with(site.daemon.config_file, *WRITE)
    assert site.device.holding[11] == 15


def test_it_finds_the_token_in_the_users_state_folder(site, tmp_path):
    config = tmp_path / "plain.yaml"
    config.write_text(f"http: {{listen: '0.0.0.0:{site.daemon.port}'}}\ndevices: a harmless mistake\n")
    env = {"XDG_STATE_HOME": tmp_path}
    run_with(config, "get", "rig", env=env)
    assert "--token-file" in run_with(config, *WRITE, env=env, code=4).stderr
    (tmp_path / "modgate").mkdir()
    (tmp_path / "modgate" / "token").write_text(TOKEN)
    run_with(config, *WRITE, env=env)


def test_flags_outrank_the_environment(site, tmp_path):
    nowhere = f"http://127.0.0.1:{free_port()}"
    wrong, right = tmp_path / "wrong", tmp_path / "right"
    wrong.write_text("not-the-token\n")
    right.write_text(TOKEN + "\r\n", encoding="utf-16")
    assert nowhere in ctl(site.daemon, "status", env={"MODGATE_URL": nowhere}, code=3).stderr
    done = ctl(site.daemon, *WRITE, env={"MODGATE_TOKEN_FILE": wrong}, code=4)
    assert str(wrong) in done.stderr and "not-the-token" not in done.stderr
    ctl(site.daemon, *WRITE, f"--url={site.daemon.url}/api/v1/", "--token-file", right,
        env={"MODGATE_URL": nowhere, "MODGATE_TOKEN_FILE": wrong})


def test_unusable_options_are_refused(site, tmp_path):
    (tmp_path / "two").write_text("two\nlines\n")
    for option, value, advice in [("--token-file", tmp_path / "absent", "cannot read"),
                                  ("--token-file", tmp_path / "two", "one word"),
                                  ("--url", f"ftp://127.0.0.1:{site.daemon.port}", "must look like"),
                                  ("--url", f"{site.daemon.url}/?x", "must look like")]:
        assert advice in ctl(site.daemon, "status", option, value, code=64).stderr


def test_a_found_token_goes_to_the_local_daemon_only(site, stranger):
    ctl(site.daemon, *WRITE, "--url", f"localhost:{site.daemon.port}")
    assert "not as modgated does" in ctl(site.daemon, "status", "--url", stranger.url, code=1).stderr
    ctl(site.daemon, "status", env={"MODGATE_URL": stranger.url}, code=1)
    ctl(site.daemon, "status", "--url", stranger.url, "--token-file", site.daemon.token_file, code=1)
    assert [headers["Authorization"] for headers in stranger.seen] == [None, None, f"Bearer {TOKEN}"]


def test_no_proxy_stands_before_the_local_daemon(site, stranger):
    ctl(site.daemon, "status", env={"http_proxy": stranger.url, "all_proxy": stranger.url})
    assert stranger.seen == []


def test_a_stopped_daemon(site):
    site.daemon.stop()
    assert "is it running" in ctl(site.daemon, "watch", code=3).stderr
    assert json.loads(ctl(site.daemon, "--json", *WRITE, code=3).stdout)["code"] == "unreachable"


def test_https(site, tmp_path):
    certificate, key = make_certificate(tmp_path, "server")
    other, _ = make_certificate(tmp_path, "other")
    assert site.daemon.reload({**site.config, "http": {"tls": {"certificate": certificate, "key": key}}})
    ctl(site.daemon, *WRITE)
    assert "cannot trust" in ctl(site.daemon, "status", "--ca-file", other, code=3).stderr
    afar = tmp_path / "afar.yaml"
    afar.write_text(f"http: {{listen: '127.0.0.1:{free_port()}'}}")
    url = f"https://127.0.0.1:{site.daemon.port}"
    assert "--ca-file" in run_with(afar, "--url", url, "status", code=3).stderr
    run_with(afar, "--url", url, "--ca-file", certificate, "status")
