#include "modgate-sim/peer.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

// An RTU frame that stops for this long will never be finished.
#define FRAME_PATIENCE (100 * MILLISECOND)

enum progress {
    PROGRESS_MADE,
    PROGRESS_NEEDS_BYTES,
    PROGRESS_IMPOSSIBLE
};

static void peer_consume(struct peer *peer, size_t length) {
    peer->length -= length;
    memmove(peer->bytes, peer->bytes + length, peer->length);
}

// A master that no longer reads its replies loses them, and on TCP its connection.
static enum progress peer_send(const struct peer *peer, const struct frame *frame) {
    ssize_t sent = write(peer->descriptor, frame->bytes, frame->length);
    return sent == (ssize_t)frame->length ? PROGRESS_MADE : PROGRESS_IMPOSSIBLE;
}

// Junk can look like the start of a long request. It is not one if a whole frame has come after it.
static enum progress junk_skip(struct peer *peer) {
    for (size_t start = 1; start < peer->length; start++) {
        if (rtu_is_intact(peer->bytes + start, peer->length - start)) {
            peer_consume(peer, start);
            return PROGRESS_MADE;
        }
    }
    return PROGRESS_NEEDS_BYTES;
}

static enum progress rtu_serve(struct peer *peer, struct bus *bus, struct arrival arrival) {
    if (peer->length <= RTU_OVERHEAD) {
        return PROGRESS_NEEDS_BYTES;
    }
    uint8_t unit_id = peer->bytes[0];
    struct unit *unit = bus_find(bus, unit_id);
    size_t length = rtu_request_length(peer->bytes, peer->length, bus_scatter(unit, peer->bytes[1]));
    if (length == 0 ? peer->length < RTU_LIMIT : length > peer->length && length <= RTU_LIMIT) {
        return junk_skip(peer);
    }
    if (!rtu_is_intact(peer->bytes, length)) {
        peer_consume(peer, 1);
        return PROGRESS_MADE;
    }
    struct pdu request, reply;
    rtu_unwrap(peer->bytes, length, &request);
    peer_consume(peer, length);
    if (!unit || !bus_ask(bus, unit, &request, arrival, &reply)) {
        return PROGRESS_MADE;
    }
    struct frame frame;
    rtu_wrap(&frame, unit_id, &reply);
    return peer_send(peer, &frame);
}

static enum progress mbap_serve(struct peer *peer, struct bus *bus, struct arrival arrival) {
    struct mbap header;
    struct pdu request, reply;
    enum mbap_status status = mbap_unwrap(peer->bytes, peer->length, &header, &request);
    if (status != MBAP_WHOLE) {
        return status == MBAP_PARTIAL ? PROGRESS_NEEDS_BYTES : PROGRESS_IMPOSSIBLE;
    }
    peer_consume(peer, MBAP_SIZE + request.length);
    // The standard has these two ids for the device at the other end of the connection.
    bool means_the_peer = bus->unit_count == 1 && (header.unit_id == 0 || header.unit_id == UINT8_MAX);
    struct unit *unit = means_the_peer ? bus->units[0] : bus_find(bus, header.unit_id);
    if (!unit) {
        exception_reply(request.bytes[0], EXCEPTION_TARGET_SILENT, &reply);
    } else if (!bus_ask(bus, unit, &request, arrival, &reply)) {
        return PROGRESS_MADE;
    }
    struct frame frame;
    mbap_wrap(&frame, header, &reply);
    return peer_send(peer, &frame);
}

bool peer_serve(struct peer *peer, struct bus *bus, const struct port *port, mono_time earliest) {
    if (port->kind != PORT_TCP && clock_mono() - peer->heard_at > FRAME_PATIENCE) {
        peer->length = 0;
    }
    ssize_t count = read(peer->descriptor, peer->bytes + peer->length, sizeof(peer->bytes) - peer->length);
    if (count <= 0) {
        return count < 0 && errno == EAGAIN;
    }
    peer->length += (size_t)count;
    struct arrival arrival = {earliest, clock_now(), port_baud(port)};
    enum progress progress = PROGRESS_MADE;
    while (progress == PROGRESS_MADE) {
        progress = (port->kind == PORT_TCP ? mbap_serve : rtu_serve)(peer, bus, arrival);
    }
    peer->heard_at = clock_mono();
    if (progress == PROGRESS_IMPOSSIBLE) {
        peer->length = 0;
    }
    return progress == PROGRESS_NEEDS_BYTES;
}
