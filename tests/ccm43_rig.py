"""What the CCM-43's tests share."""
from doubles import Ccm43

CODE = {"serial_number": "1234", "password": "5678"}
MANUAL_MODE = {0x60: 0}
# At the real one request a second a write takes ten. Most tests run both sides this much faster.
HURRIED = {"protocol": {"request_interval": "30ms", "readback_delay": "150ms"}}


def hurried(rig, coils=None, code=CODE, double=Ccm43, **options):
    """A rig with an unlock code, whose double starts with these coils changed."""
    device = double(31, coil_delay=0.1, **options)
    device.min_interval = 0.03
    device.coils.update(coils or {})
    return rig(device, changes=HURRIED, **({"unlock": code} if code else {}))


def coil_writes(pdus):
    return [(pdu[2], pdu[3] == 0xFF) for pdu in pdus if pdu[0] == 5]
