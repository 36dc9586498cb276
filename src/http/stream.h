// An answer that is made piece by piece, no faster than the client takes it.
#pragma once

#include "http/call.h"

enum stream_step {
    STREAM_MORE, // ask again once this is sent
    STREAM_WAIT, // ask again once this is sent and `fd` is readable, or a heartbeat is due
    STREAM_END,
};

enum {
    STREAM_PIECE_SIZE = 16 * 1024 // about as much as one `fill` should add
};

struct stream_source {
    const char *media_type;
    const char *heartbeat; // sent after some seconds of silence; or NULL
    int fd;                // the source's own, which `fill` drains; or -1
    // Adds the next piece, which may be empty, to the empty `out`. It must not block.
    enum stream_step (*fill)(void *context, struct buffer *out);
    // Called once: at the end, when the client has left, or when the server stops.
    void (*release)(void *context);
    void *context;
};

// Answers with status 200. Copies `source`.
void stream_answer(struct call *call, const struct stream_source *source);
