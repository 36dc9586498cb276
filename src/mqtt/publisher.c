#include "mqtt/publisher.h"

#include "mqtt/announcement.h"
#include "mqtt/mirror.h"
#include "mqtt/sweep.h"
#include "store/feed.h"

#include <stdlib.h>
#include <string.h>

enum {
    EVENTS_A_TURN = 256 // then commands get theirs
};

// It outlives a reload that replaces the device.
struct slot {
    char *name;
    struct mirror *mirror; // NULL until the feed has shown the device
    struct announcement announcement;
};

struct publisher {
    struct client *client;
    const struct topics *topics;
    const struct mqtt_config *config;
    struct feed *feed;
    struct sweep sweep;
    bool said_online, needs_sweep;
    struct slot *slots;
    size_t slot_count, last_slot;
};

struct publisher *publisher_create(struct client *client, const struct topics *topics, struct store *store,
                                   const struct mqtt_config *config) {
    struct feed *feed = feed_create(store);
    if (!feed) {
        return NULL;
    }
    struct publisher *publisher = memory_alloc(1, sizeof *publisher);
    *publisher = (struct publisher){.client = client, .topics = topics, .config = config, .feed = feed};
    publisher->sweep = (struct sweep){client, topics, store, NEVER};
    return publisher;
}

// The feed keeps its order, so the search starts where the last one ended.
static struct slot *slot_for(struct publisher *publisher, const char *name) {
    for (size_t i = 0; i < publisher->slot_count; i++) {
        size_t index = (publisher->last_slot + i) % publisher->slot_count;
        if (strcmp(publisher->slots[index].name, name) == 0) {
            publisher->last_slot = index;
            return &publisher->slots[index];
        }
    }
    publisher->slots = memory_resize(publisher->slots, publisher->slot_count + 1, sizeof *publisher->slots);
    publisher->last_slot = publisher->slot_count++;
    struct slot *slot = &publisher->slots[publisher->last_slot];
    *slot = (struct slot){.name = text_copy(name)};
    announcement_init(&slot->announcement);
    return slot;
}

static void drop_slot(struct publisher *publisher, struct slot *slot) {
    announcement_release(&slot->announcement);
    mirror_destroy(slot->mirror);
    free(slot->name);
    *slot = publisher->slots[--publisher->slot_count];
}

static void drop_slots(struct publisher *publisher) {
    while (publisher->slot_count > 0) {
        drop_slot(publisher, &publisher->slots[publisher->slot_count - 1]);
    }
}

void publisher_destroy(struct publisher *publisher) {
    if (publisher) {
        drop_slots(publisher);
        free(publisher->slots);
        feed_destroy(publisher->feed);
        free(publisher);
    }
}

void publisher_start(struct publisher *publisher) {
    drop_slots(publisher);
    feed_rewind(publisher->feed);
    publisher->said_online = false;
    if (publisher->topics->discovery_prefix) {
        client_subscribe(publisher->client, topic_of_birth(publisher->topics).text);
    }
    sweep_start(&publisher->sweep, clock_mono());
}

void publisher_take(struct publisher *publisher, const struct address *address,
                    const struct message *message) {
    if (address->subject == SUBJECT_BIRTH) {
        for (size_t i = 0; i < publisher->slot_count && strcmp(message->payload, "online") == 0; i++) {
            announcement_repeat(&publisher->slots[i].announcement, clock_mono());
        }
    } else if (message->retained && sweep_keeps(&publisher->sweep, address, message->topic) &&
               address->subject == SUBJECT_DISCOVERY) {
        announcement_recall(&slot_for(publisher, address->device)->announcement, message, clock_mono());
    }
}

static void publish_status(struct publisher *publisher, const char *device, const char *status) {
    client_publish(publisher->client, topic_of_status(publisher->topics, device).text, status,
                   DELIVERY_STATE);
}

static void withdraw(struct publisher *publisher, struct slot *slot) {
    if (publisher->topics->discovery_prefix) {
        client_publish(publisher->client, topic_of_discovery(publisher->topics, slot->name).text, "",
                       DELIVERY_STATE);
    }
    publish_status(publisher, slot->name, "");
    publisher->needs_sweep = true;
    drop_slot(publisher, slot);
}

static void handle_event(struct publisher *publisher, const struct event *event, mono_time now) {
    struct slot *slot = slot_for(publisher, event->device->name);
    switch (event->kind) {
    case EVENT_ADDED:
        publisher->needs_sweep |= slot->mirror != NULL;
        mirror_destroy(slot->mirror);
        slot->mirror = mirror_create(event->device, publisher->client, publisher->topics, publisher->config);
        break;
    case EVENT_REMOVED:
        withdraw(publisher, slot);
        break;
    case EVENT_STATE:
        publish_status(publisher, slot->name, event->state == DEVICE_ONLINE ? "online" : "offline");
        announcement_review(&slot->announcement, now);
        break;
    case EVENT_READING:
        if (mirror_put(slot->mirror, event->point, &event->reading)) {
            announcement_review(&slot->announcement, now);
        }
        break;
    }
}

static void finish_pass(struct publisher *publisher, mono_time now) {
    // Only now, so that nobody takes the readings of an earlier run for current.
    if (!publisher->said_online) {
        client_publish(publisher->client, publisher->topics->status.text, "online", DELIVERY_STATE);
        publisher->said_online = true;
    }
    if (publisher->needs_sweep) {
        sweep_start(&publisher->sweep, now);
        publisher->needs_sweep = false;
    }
}

// True at the end of a pass.
static bool follow_feed(struct publisher *publisher, mono_time now) {
    for (int i = 0; i < EVENTS_A_TURN && client_is_ready(publisher->client); i++) {
        struct event event;
        if (!feed_next(publisher->feed, &event)) {
            finish_pass(publisher, now);
            return true;
        }
        handle_event(publisher, &event, now);
    }
    return false;
}

static mono_time announce(struct publisher *publisher, mono_time now) {
    mono_time next = NEVER;
    for (size_t i = 0; publisher->topics->discovery_prefix && i < publisher->slot_count; i++) {
        struct slot *slot = &publisher->slots[i];
        if (!slot->mirror) {
            continue;
        }
        if (now >= slot->announcement.due && client_is_ready(publisher->client)) {
            announcement_send(&slot->announcement, publisher->client, publisher->topics,
                              mirror_device(slot->mirror), now);
        }
        next = time_min(next, slot->announcement.due);
    }
    return next;
}

mono_time publisher_work(struct publisher *publisher, struct pollfd *fd) {
    mono_time now = clock_mono();
    if (now >= publisher->sweep.ends) {
        sweep_end(&publisher->sweep);
    }
    announce(publisher, now); // first, so that busy readings cannot crowd it out
    bool caught_up = follow_feed(publisher, now);
    mono_time next = announce(publisher, now);
    bool ready = client_is_ready(publisher->client);
    *fd = (struct pollfd){.fd = ready ? feed_fd(publisher->feed) : -1, .events = POLLIN};
    if (!ready) {
        return NEVER; // the client's own events come first
    }
    return caught_up ? time_min(next, publisher->sweep.ends) : now;
}
