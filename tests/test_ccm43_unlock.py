"""Three wrong codes shut the CCM-43's port, and modgate must never be the cause."""
import contextlib
import http.client
import re
import threading
import time

import pytest

from ccm43_rig import CODE, coil_writes, hurried
from device_rig import rigs
from doubles import Ccm43, wire
from harness import wait_for

WRONG = {**CODE, "password": "9731"}
ALSO_WRONG = {**CODE, "password": "8642"}
READ_LOCK = wire.read_pdu(3, 0x80)


@pytest.fixture
def rig(modgated, stack):
    with rigs(modgated, stack, "ccm-43") as make:
        yield make


def toggle(controller):
    return controller.send({"automatic_mode": not controller.double.coils[0x60]})


def functions_of_a_write(controller):
    reply, pdus = toggle(controller)
    assert reply.status == 200, reply.text
    return [pdu[0] for pdu in pdus]


def assert_locked(controller, attempts):
    reply, pdus = toggle(controller)
    assert (reply.status, reply.json["code"]) == (409, "locked"), reply.text
    assert (controller.double.attempts, coil_writes(pdus)) == (attempts, [])
    return reply.json["detail"]


def reconfigure(controller, **settings):
    controller.settings.update(settings)
    assert controller.daemon.reload(controller.config)
    controller.daemon.wait_state(controller.name)


def restart(controller):
    controller.daemon.stop()
    controller.daemon.start().wait_state(controller.name)


def reset(controller, body, **options):
    return controller.daemon.request("POST", f"/devices/{controller.name}/unlock/reset", body, **options)


def test_leading_zeros_count(rig):
    controller = hurried(rig, code={"serial_number": "0012", "password": "0090"}, serial="0012",
                         password="0090")
    assert controller.write(automatic_mode=False)[0] == wire.write_registers_pdu(0x80, [0x0090, 0x0012])


def test_unlocks_only_when_needed_and_again_when_time_runs_short(rig):
    controller = hurried(rig)
    controller.settled()
    assert controller.write(automatic_mode=True) == []
    assert functions_of_a_write(controller) == [16, 5]
    assert functions_of_a_write(controller) == [5]
    controller.double.unlocked_until = time.monotonic() + 1
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.unlocked_until = 0
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.unlocked_until = 0
    restart(controller)
    assert functions_of_a_write(controller) == [16, 5]


@pytest.mark.parametrize("code", [None, WRONG])
def test_no_code_goes_to_a_controller_without_a_password(rig, code):
    assert functions_of_a_write(hurried(rig, code=code, password=None)) == [5]


def test_a_missing_code_is_named(rig):
    assert "unlock" in assert_locked(hurried(rig, code=None), attempts=0)


def test_nothing_is_sent_if_the_attempt_cannot_be_recorded(rig):
    controller = hurried(rig)
    folder = controller.daemon.state_dir
    folder.mkdir(exist_ok=True)
    folder.rename(folder.with_name("away"))
    folder.write_text("a file stops root too")
    reply, pdus = toggle(controller)
    assert (reply.json["code"], pdus) == ("locked", []) and str(folder) in reply.json["detail"]
    folder.unlink()
    folder.with_name("away").rename(folder)
    assert functions_of_a_write(controller) == [16, 5]


def test_a_damaged_record_does_not_clear_the_count(rig):
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    record = controller.daemon.state_dir / "unlock.json"
    record.write_bytes(record.read_bytes()[:20])
    restart(controller)
    assert "unlock.json" in assert_locked(controller, attempts=1)


def test_a_wrong_code_is_never_tried_again(rig):
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    assert_locked(controller, attempts=1)
    restart(controller)
    assert_locked(controller, attempts=1)
    reconfigure(controller, interval="300ms")
    assert_locked(controller, attempts=1)
    controller.name = "renamed"
    reconfigure(controller)
    assert_locked(controller, attempts=1)
    controller.double.unit_id = 7
    reconfigure(controller, unit_id=7)
    assert_locked(controller, attempts=1)


def test_writes_that_queue_up_share_one_attempt(rig):
    controller = hurried(rig, code=WRONG)
    codes = []
    threads = [threading.Thread(target=lambda: codes.append(toggle(controller)[0].json["code"]))
               for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (codes, controller.double.attempts) == (["locked"] * 4, 1)


def test_a_corrected_code_gets_one_more_attempt(rig):
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    reconfigure(controller, unlock=CODE)
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.unlocked_until = 0
    assert functions_of_a_write(controller) == [16, 5]


@pytest.mark.parametrize("second", [ALSO_WRONG, {**WRONG, "serial_number": "4321"}])
def test_a_third_attempt_needs_the_operators_reset(rig, second):
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    reconfigure(controller, unlock=second)
    assert_locked(controller, attempts=2)
    for code in (WRONG, {"serial_number": "1111", "password": "2222"}, CODE):
        reconfigure(controller, unlock=code)
        detail = assert_locked(controller, attempts=2)
    assert "reset" in detail
    assert reset(controller, {}).json["code"] == "confirmation_required"
    assert reset(controller, {"confirm": True}, token=None).status == 401
    assert_locked(controller, attempts=2)
    assert reset(controller, {"confirm": True}).status == 200
    assert functions_of_a_write(controller) == [16, 5]

    # The code that worked stays in use, but the two wrong ones still count against any other.
    controller.double.unlocked_until = 0
    restart(controller)
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.unlocked_until = 0
    reconfigure(controller, unlock={**CODE, "password": "3333"})
    assert_locked(controller, attempts=4)


def test_a_reset_grants_one_attempt_only(rig):
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    for _ in range(2):
        assert reset(controller, {"confirm": True}).status == 200
    assert_locked(controller, attempts=2)
    assert_locked(controller, attempts=2)
    reconfigure(controller, unlock=ALSO_WRONG)
    assert_locked(controller, attempts=2)


def test_a_right_code_does_not_forgive_wrong_ones(rig):
    """The manual does not say that the controller forgives them."""
    controller = hurried(rig, code=WRONG)
    assert_locked(controller, attempts=1)
    reconfigure(controller, unlock=CODE)
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.unlocked_until = 0
    reconfigure(controller, unlock=ALSO_WRONG)
    assert_locked(controller, attempts=3)
    reconfigure(controller, unlock={**CODE, "password": "0001"})
    assert_locked(controller, attempts=3)


def test_a_password_changed_at_the_panel_costs_one_attempt(rig):
    """The lock is still open from the old code, so it cannot vouch for a renewal."""
    controller = hurried(rig)
    assert functions_of_a_write(controller) == [16, 5]
    controller.double.password = "1111"
    for _ in range(3):
        controller.double.unlocked_until = time.monotonic() + 2
        toggle(controller)
    controller.double.unlocked_until = 0
    assert_locked(controller, attempts=2)


@pytest.mark.parametrize("code, status", [(CODE, 200), (WRONG, 409)])
def test_an_unlock_whose_reply_is_lost_is_not_repeated(rig, code, status):
    controller = hurried(rig, code=code)
    reconfigure(controller, timeout="700ms")
    controller.bus.fault = lambda request, _: [] if request[1] == 16 else None
    assert toggle(controller)[0].status == status
    assert toggle(controller)[0].status == status
    assert controller.double.attempts == 1


def test_a_code_whose_outcome_is_unknown_is_not_tried_again(rig):
    controller = hurried(rig, code=WRONG)
    reconfigure(controller, timeout="300ms")
    controller.bus.fault = lambda *_: [] if controller.double.attempts else None
    assert toggle(controller)[0].status != 200
    controller.bus.fault = None
    restart(controller)
    assert_locked(controller, attempts=1)


class Ambush(Ccm43):
    """Calls `strike` once, when `moment(pdu)` first holds for a request that it has just carried out."""

    moment = strike = None

    def execute(self, pdu):
        reply = super().execute(pdu)
        if self.moment and self.moment(pdu):
            self.moment = None
            self.strike()
        return reply


@pytest.mark.parametrize("step", ["lock read", "recorded", "code sent", "outcome read", "answered"])
def test_kill_9_at_each_step_of_a_wrong_unlock(rig, step):
    controller = hurried(rig, code=WRONG, double=Ambush)
    controller.settled()
    double, process = controller.double, controller.daemon.process
    record = controller.daemon.state_dir / "unlock.json"
    double.strike = process.kill
    double.moment = {"lock read": lambda pdu: pdu == READ_LOCK, "code sent": lambda pdu: pdu[0] == 16,
                     "outcome read": lambda pdu: pdu == READ_LOCK and double.attempts}.get(step)

    def write():
        with contextlib.suppress(OSError, http.client.HTTPException):
            toggle(controller)

    writer = threading.Thread(target=write)
    writer.start()
    if step == "recorded":
        wait_for(record.exists)
        process.kill()
    writer.join()
    assert step == "answered" or double.moment is None
    assert record.exists() or double.attempts == 0
    controller.daemon.kill()
    controller.daemon.start().wait_state("unit")
    for _ in range(2):
        assert toggle(controller)[0].json["code"] == "locked"
    assert double.attempts == 1 or (step, double.attempts) == ("recorded", 0)


@pytest.mark.parametrize("password", ["9731", "8642"])
def test_the_password_shows_nowhere(rig, password):
    controller = hurried(rig, code={**CODE, "password": password}, password="9731")
    daemon = controller.daemon
    texts = [toggle(controller)[0].text for _ in range(2)] + [reset(controller, {"confirm": True}).text]
    texts += [daemon.request("GET", path).text
              for path in ("/devices", "/devices/unit", "/profiles/ccm-43", "/buses")]
    texts += [daemon.log, (daemon.state_dir / "unlock.json").read_text()]
    assert controller.double.attempts == 1 and "automatic_mode" in daemon.log
    spellings = [password, f"{password[:2]} {password[2:]}", str(int(password, 16))]
    for text in texts:
        assert not re.search(rf"(?<![\w./-])({'|'.join(spellings)})(?![\w/-])", text), text
