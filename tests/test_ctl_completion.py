"""The bash completion, and the man page, against the program itself."""
import re

from ctl import run
from harness import ROOT, free_port, program
from rest_site import start_site

COMPLETION = ROOT / "completions/modgatectl"
SCRIPT = """
source "$1"
COMP_LINE="modgatectl $3" COMP_POINT=${#COMP_LINE}
_modgatectl "$2"
echo "${COMPREPLY[@]}"
"""


def test_names_come_from_the_daemon(modgated, stack):
    daemon = start_site(modgated, stack).daemon
    for line, offers in {
        "re": "restore",
        "--json sta": "status",
        "set --d": "--dry-run",
        "get ": "rig",
        "trace ": "lan",
        "get rig --fresh t": "temperature trim",
        "set rig mode=eco t": "trim=",
        "list points r": "rig",
        "backup rig ": "",
        "get absent ": "",
        f"--url {daemon.url} watch r": "rig",
        f"--url http://127.0.0.1:{free_port()} watch r": "",
    }.items():
        done = run(["bash", "-c", SCRIPT, "bash", COMPLETION, program("modgatectl"), line],
                   env={"MODGATE_CONFIG": daemon.config_file})
        assert (done.stdout.strip(), done.stderr) == (offers, ""), line


def help_of(*command):
    return run([program("modgatectl"), *command, "--help"]).stdout


def test_the_man_page_has_every_command_and_option():
    page = (ROOT / "man/modgatectl.1.scd").read_text()
    commands = re.findall(r"^  ([a-z-]+) ", help_of().split("Options")[0], re.M)
    assert "restore" in commands
    for command in commands:
        assert f"\n*{command}*" in page
        for option in re.findall(r"^  (--[a-z-]+)", help_of(command), re.M):
            assert f"*{option}*" in page
