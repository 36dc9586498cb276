// One master's stream of bytes: finds the requests in it, and sends the replies.
#pragma once

#include "modgate-sim/bus.h"
#include "modgate-sim/port.h"

struct peer {
    int descriptor;
    uint8_t bytes[2 * FRAME_LIMIT];
    size_t length;
    mono_time heard_at;
};

// Reads what has come since `earliest`, and answers it. False if the connection has ended or must end.
bool peer_serve(struct peer *peer, struct bus *bus, const struct port *port, mono_time earliest);
