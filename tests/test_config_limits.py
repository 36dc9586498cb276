"""Each limit of the configuration is refused by name, within a cap on memory and CPU time."""
import os
import re
import resource
from pathlib import Path

import pytest

from checking import plan, refusal
from harness import CPU_SECONDS, MEMORY_MIB, program


def capped():
    """Sanitizers reserve terabytes of addresses, so they watch the memory themselves."""
    sanitized = re.search(b"__[at]san_init", Path(program("modgated")).read_bytes())

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        if not sanitized:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_MIB << 20, MEMORY_MIB << 20))

    watch = {name: f"{os.environ.get(name, '')}:hard_rss_limit_mb={MEMORY_MIB}:quarantine_size_mb=16"
             for name in ("ASAN_OPTIONS", "TSAN_OPTIONS")}
    return {"preexec_fn": cap, "env": {**os.environ, **watch}}


def site(buses, devices, profile="small", more=lambda n: ""):
    return ("profile_dirs: [.]\nbuses:\n" +
            "".join(f"  b{n}: {{tcp: '127.0.0.1:{n + 1}'}}\n" for n in range(buses)) + "devices:\n" +
            "".join(f"  d{n}: {{profile: {profile}, bus: b{n % buses}, unit_id: {n // buses + 1}, "
                    f"{more(n)}}}\n" for n in range(devices)))


def profile(points):
    return (f"groups:\n- repeat: {{n: 1-{points}}}\n  stride: 1\n"
            "  points:\n    p<n>: {holding: 0, access: rw}\n")


@pytest.fixture
def folder(tmp_path):
    for name, points in {"small": 2, "largest": 20000, "too-large": 20001}.items():
        (tmp_path / f"{name}.yaml").write_text(profile(points))
    return tmp_path


TOO_MUCH = {
    "size": (lambda: "#" * (4 << 20) + "\n", "limit of 4 MiB"),
    "levels": (lambda: "x-a: " + "[" * 2000000, "limit of 32 levels"),
    "aliases": (lambda: "x-0: &a0 x\n" +
                "".join(f"x-{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(28)),
                "limit of 1000000 keys and values"),
    "values": (lambda: "x-a: [" + "1," * 2000000 + "]", "limit of 1000000 keys and values"),
    "buses": (lambda: site(1001, 0), "limit of 1000 buses"),
    "devices": (lambda: site(1000, 2001), "limit of 2000 devices"),
    "points of a profile": (lambda: site(1, 1, "too-large"), "20000 points"),
    "points in all": (lambda: site(1000, 2000, "largest", lambda n: f"interval: {n}s"),
                      "limit of 4000000 points"),
    "globs": (lambda: site(1, 1, "largest", lambda n: "writable: [" + "'p*'," * 100000 + "]"),
              "limit of 20000000 comparisons"),
}


@pytest.mark.parametrize("limit", TOO_MUCH)
def test_a_limit_is_refused_by_name(folder, limit):
    content, message = TOO_MUCH[limit]
    messages = refusal(folder, content(), **capped())
    assert message in messages


def test_a_flood_of_mistakes_gives_a_short_list(folder):
    messages = refusal(folder, "".join(f"key{n}: &a{n} 1\n" for n in range(150000)), **capped())
    assert "and 149950 more" in messages and len(messages.splitlines()) < 60


def test_the_largest_site_is_accepted(folder):
    output = plan(folder, site(1000, 2000), **capped())
    assert "d1999" in output
