#include "http/api/events.h"

#include "http/api/lookup.h"
#include "http/json.h"
#include "http/problem.h"
#include "http/stream.h"
#include "store/feed.h"

#include <stdlib.h>
#include <string.h>

struct subscription {
    struct feed *feed;
    char *device; // NULL for all
    bool synced;
};

static const char *const event_names[] = {
    [EVENT_ADDED] = "added",
    [EVENT_REMOVED] = "removed",
    [EVENT_STATE] = "state",
    [EVENT_READING] = "reading",
};

static void put_event(struct buffer *out, const struct event *event) {
    buffer_print(out, "event: %s\ndata: {", event_names[event->kind]);
    json_put_text(out, "device", event->device->name);
    if (event->kind == EVENT_STATE) {
        json_put_text(out, "state", device_state_names[event->state]);
    } else if (event->kind == EVENT_READING) {
        json_put_text(out, "point", event->device->profile->points[event->point].name);
        json_put_reading(out, &event->reading);
    }
    buffer_add_text(out, "}\n\n");
}

static bool is_wanted(const struct subscription *subscription, const struct event *event) {
    return (!subscription->device || strcmp(subscription->device, event->device->name) == 0) &&
           (event->kind != EVENT_READING || !(event->device->point_flags[event->point] & POINT_EXCLUDED));
}

static enum stream_step subscription_fill(void *context, struct buffer *out) {
    struct subscription *subscription = context;
    struct event event;
    while (feed_next(subscription->feed, &event)) {
        if (is_wanted(subscription, &event)) {
            put_event(out, &event);
        }
        if (out->length >= STREAM_PIECE_SIZE) {
            return STREAM_MORE;
        }
    }
    if (!subscription->synced) {
        buffer_add_text(out, "event: synced\ndata: {}\n\n");
        subscription->synced = true;
    }
    return STREAM_WAIT;
}

static void subscription_destroy(void *context) {
    struct subscription *subscription = context;
    feed_destroy(subscription->feed);
    free(subscription->device);
    free(subscription);
}

void events_get(struct call *call) {
    const char *name = call_parameter(call, "device");
    if (name) {
        struct device *device = lookup_device(call, name);
        if (!device) {
            return;
        }
        device_release(device);
    }
    struct feed *feed = feed_create(call->service->store);
    if (!feed) {
        problem_answer(call, PROBLEM_UNAVAILABLE,
                       "the daemon is out of descriptors; raise its limit of files");
        return;
    }
    struct subscription *subscription = memory_alloc(1, sizeof(*subscription));
    *subscription = (struct subscription){.feed = feed, .device = name ? text_copy(name) : NULL};
    stream_answer(call, &(struct stream_source){.media_type = "text/event-stream",
                                                .heartbeat = ": heartbeat\n\n",
                                                .fd = feed_fd(feed),
                                                .fill = subscription_fill,
                                                .release = subscription_destroy,
                                                .context = subscription});
}
