#include "http/stream.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

#define HEARTBEAT_PERIOD (10 * SECOND)
// Gathers the changes of a fast bus into fewer, larger pieces.
#define REST (20 * MILLISECOND)

struct stream {
    struct call *call;
    struct stream_source source;
    enum stream_step step;
    struct buffer piece;
    size_t sent;
    mono_time heartbeat_at;
};

static void stream_wait(struct stream *stream) {
    struct call *call = stream->call;
    call->waiter = (struct waiter){
        .connection = call->connection,
        .is_stream = true,
        .socket = call->socket,
        .fd = stream->source.fd,
        .not_before = clock_mono() + REST,
        .until = stream->heartbeat_at,
    };
    waiting_add(&call->service->waiting, &call->waiter);
    stream->step = STREAM_MORE;
}

static void stream_fill(struct stream *stream) {
    buffer_clear(&stream->piece);
    stream->sent = 0;
    do {
        stream->step = stream->source.fill(stream->source.context, &stream->piece);
    } while (stream->step == STREAM_MORE && stream->piece.length == 0);

    mono_time now = clock_mono();
    bool due = now >= stream->heartbeat_at;
    if (due && stream->piece.length == 0 && stream->source.heartbeat) {
        buffer_add_text(&stream->piece, stream->source.heartbeat);
    }
    if (due || stream->piece.length > 0) {
        stream->heartbeat_at = now + HEARTBEAT_PERIOD;
    }
}

static ssize_t stream_read(void *context, uint64_t position, char *out, size_t size) {
    (void)position;
    struct stream *stream = context;
    if (stream->call->waiter.client_left) {
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    if (stream->sent == stream->piece.length && stream->step == STREAM_MORE) {
        stream_fill(stream);
    }
    size_t left = stream->piece.length - stream->sent;
    if (left > 0) {
        size_t length = left < size ? left : size;
        memcpy(out, stream->piece.data + stream->sent, length);
        stream->sent += length;
        return (ssize_t)length;
    }
    if (stream->step == STREAM_END) {
        return MHD_CONTENT_READER_END_OF_STREAM;
    }
    if (stream->call->service->stopping) {
        // One with heartbeats has no end of its own. Any other must not pass for complete.
        return stream->source.heartbeat ? MHD_CONTENT_READER_END_OF_STREAM
                                        : MHD_CONTENT_READER_END_WITH_ERROR;
    }
    stream_wait(stream);
    return 0;
}

static void stream_destroy(void *context) {
    struct stream *stream = context;
    stream->source.release(stream->source.context);
    buffer_release(&stream->piece);
    free(stream);
}

void stream_answer(struct call *call, const struct stream_source *source) {
    struct stream *stream = memory_alloc(1, sizeof(*stream));
    *stream =
        (struct stream){.call = call, .source = *source, .heartbeat_at = clock_mono() + HEARTBEAT_PERIOD};
    struct MHD_Response *response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_PIECE_SIZE,
                                                                      stream_read, stream, stream_destroy);
    if (!response) {
        stream_destroy(stream);
        return;
    }
    // Else the kernel would queue megabytes of old values for a client that has fallen behind.
    int unsent = STREAM_PIECE_SIZE;
    setsockopt(call->socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &unsent, sizeof(unsent));
    call_add_header(call, "X-Accel-Buffering", "no");
    call->streams = true;
    call_answer_with(call, MHD_HTTP_OK, source->media_type, response);
}
