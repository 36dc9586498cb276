#include "modgatectl/events.h"

#include <string.h>

enum {
    EVENT_SIZE_LIMIT = 1 << 20
};

static void event_dispatch(struct event_reader *reader) {
    json_t *data = json_parse(reader->data.data, reader->data.length);
    if (data) {
        reader->ended = !reader->handle(reader->context, buffer_text(&reader->event), data);
    }
    json_decref(data);
    buffer_clear(&reader->event);
    buffer_clear(&reader->data);
}

// NULL if the line is another field.
static const char *field_value(const char *line, const char *field) {
    size_t length = strlen(field);
    return strncmp(line, field, length) == 0 ? line + length + (line[length] == ' ') : NULL;
}

static void line_take(struct event_reader *reader, const char *line) {
    const char *event = field_value(line, "event:"), *data = field_value(line, "data:");
    if (event) {
        buffer_clear(&reader->event);
        buffer_add_text(&reader->event, event);
    } else if (data) {
        buffer_print(&reader->data, "%s\n", data);
    } else if (!*line) {
        event_dispatch(reader);
    }
}

bool event_reader_feed(struct event_reader *reader, const char *bytes, size_t length) {
    for (size_t i = 0; i < length && !reader->ended; i++) {
        if (bytes[i] == '\n') {
            line_take(reader, buffer_text(&reader->line));
            buffer_clear(&reader->line);
        } else if (bytes[i] != '\r') {
            buffer_add(&reader->line, &bytes[i], 1);
        }
    }
    return !reader->ended && reader->line.length + reader->data.length <= EVENT_SIZE_LIMIT;
}

void event_reader_release(struct event_reader *reader) {
    buffer_release(&reader->line);
    buffer_release(&reader->event);
    buffer_release(&reader->data);
}
