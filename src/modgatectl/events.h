// Cuts a stream of bytes into Server-Sent Events whose data is JSON.
#pragma once

#include "modgatectl/json.h"

// Start with `handle` and its `context`, and all else zeroed.
struct event_reader {
    bool (*handle)(void *context, const char *event, const json_t *data);
    void *context;
    struct buffer line, event, data;
    bool ended; // by the handler
};

// False once the handler has ended the stream, or an event is too long to be the daemon's.
bool event_reader_feed(struct event_reader *reader, const char *bytes, size_t length);
void event_reader_release(struct event_reader *reader);
