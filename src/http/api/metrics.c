#include "http/api/metrics.h"

#include "http/stream.h"

#include <inttypes.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

// A large site has megabytes of metrics, so they are sent one device of one family at a time.
struct scrape {
    struct engine *engine;
    struct roster *roster;
    size_t family, device;
};

static void put_heading(struct buffer *out, const char *name, const char *type, const char *help) {
    buffer_print(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void put_label(struct buffer *out, const char *name, const char *text) {
    buffer_print(out, "%s%s=\"", out->data[out->length - 1] == '{' ? "" : ",", name);
    while (*text) {
        size_t plain = strcspn(text, "\\\"\n");
        buffer_add(out, text, plain);
        text += plain;
        if (*text) {
            buffer_print(out, "\\%c", *text == '\n' ? 'n' : *text);
            text++;
        }
    }
    buffer_add_text(out, "\"");
}

static void open_series(struct buffer *out, const char *name, const char *label, const char *text) {
    buffer_add_text(out, name);
    buffer_add_text(out, "{");
    put_label(out, label, text);
}

static void put_up(struct buffer *out, const char *name, const struct device *device) {
    open_series(out, name, "device", device->name);
    buffer_print(out, "} %d\n", device_state(device) == DEVICE_ONLINE);
}

static void put_info(struct buffer *out, const char *name, const struct device *device) {
    open_series(out, name, "device", device->name);
    put_label(out, "profile", device->profile->name);
    put_label(out, "bus", device->bus);
    buffer_print(out, ",unit_id=\"%u\"} 1\n", device->unit_id);
}

static bool get_good_reading(const struct device *device, uint32_t point, struct reading *reading) {
    if (device->point_flags[point] & POINT_EXCLUDED ||
        device->profile->points[point].access == ACCESS_COMMAND) {
        return false;
    }
    device_get_reading(device, point, reading);
    return reading->quality == QUALITY_GOOD;
}

// The code of a label beside numbers, such as "off", is no measurement.
static bool is_sample(const struct point *point, const struct value *value) {
    return value->kind == VALUE_NUMBER || value->kind == VALUE_BOOLEAN ||
           (value->kind == VALUE_LABEL && point->is_enum);
}

static void put_samples(struct buffer *out, const char *name, const struct device *device, bool counters) {
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        const struct point *point = &device->profile->points[i];
        struct reading reading;
        if (point->counter != counters || !get_good_reading(device, i, &reading) ||
            !is_sample(point, &reading.value)) {
            continue;
        }
        open_series(out, name, "device", device->name);
        put_label(out, "point", point->name);
        if (reading.unit) {
            put_label(out, "unit", reading.unit);
        }
        if (reading.value.kind == VALUE_NUMBER) {
            buffer_print(out, "} %s\n", reading.value.text);
        } else {
            buffer_print(out, "} %.0f\n", reading.value.number);
        }
    }
}

static void put_gauges(struct buffer *out, const char *name, const struct device *device) {
    put_samples(out, name, device, false);
}

static void put_counters(struct buffer *out, const char *name, const struct device *device) {
    put_samples(out, name, device, true);
}

static void put_states(struct buffer *out, const char *name, const struct device *device) {
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        const struct point *point = &device->profile->points[i];
        struct reading reading;
        if (point->label_count > 0 && get_good_reading(device, i, &reading) &&
            reading.value.kind == VALUE_LABEL) {
            open_series(out, name, "device", device->name);
            put_label(out, "point", point->name);
            put_label(out, "state", reading.value.text);
            buffer_add_text(out, "} 1\n");
        }
    }
}

static void put_faults(struct buffer *out, const char *name, const struct device *device) {
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        struct reading reading;
        device_get_reading(device, i, &reading);
        if (reading.quality == QUALITY_FAULT && !(device->point_flags[i] & POINT_EXCLUDED)) {
            open_series(out, name, "device", device->name);
            put_label(out, "point", device->profile->points[i].name);
            buffer_add_text(out, "} 1\n");
        }
    }
}

static const struct device_family {
    const char *name, *type, *help;
    void (*put)(struct buffer *out, const char *name, const struct device *device);
} device_families[] = {
    {"modgate_device_up", "gauge", "Whether the device is online.", put_up},
    {"modgate_device_info", "gauge", "The device's profile and place.", put_info},
    {"modgate_point_value", "gauge", "A good reading: a number, 0 or 1, or an enum's code.", put_gauges},
    {"modgate_point_total", "counter", "A good reading of a total that only grows.", put_counters},
    {"modgate_point_state", "gauge", "The label that a point shows now.", put_states},
    {"modgate_point_fault", "gauge", "A measurement that the device calls invalid.", put_faults},
};

enum figure_kind {
    FIGURE_COUNT,
    FIGURE_FLAG,
    FIGURE_RATIO,
    FIGURE_DURATION
};

#define STAT(member) offsetof(struct bus_stats, member)
static const struct bus_family {
    const char *name, *type;
    enum figure_kind kind;
    size_t offset;
    const char *help;
} bus_families[] = {
    // clang-format off
    {"modgate_bus_connected", "gauge", FIGURE_FLAG, STAT(connected), "Whether its port or connection is open."},
    {"modgate_bus_load_ratio", "gauge", FIGURE_RATIO, STAT(load), "The share of recent time that it was in use."},
    {"modgate_bus_overloaded", "gauge", FIGURE_FLAG, STAT(overloaded), "Whether live points are read too late."},
    {"modgate_bus_requests_total", "counter", FIGURE_COUNT, STAT(requests), "Requests sent."},
    {"modgate_bus_replies_total", "counter", FIGURE_COUNT, STAT(replies), "Replies received."},
    {"modgate_bus_exceptions_total", "counter", FIGURE_COUNT, STAT(exceptions), "Requests that were refused."},
    {"modgate_bus_timeouts_total", "counter", FIGURE_COUNT, STAT(timeouts), "Requests without a reply."},
    {"modgate_bus_bad_frames_total", "counter", FIGURE_COUNT, STAT(bad_frames), "Garbled replies."},
    {"modgate_bus_missed_polls_total", "counter", FIGURE_COUNT, STAT(missed_polls), "Polls left out."},
    {"modgate_bus_connects_total", "counter", FIGURE_COUNT, STAT(link.connects), "Times that it was opened."},
    {"modgate_bus_junk_bytes_total", "counter", FIGURE_COUNT, STAT(link.junk_bytes), "Bytes outside any frame."},
    {"modgate_bus_stray_frames_total", "counter", FIGURE_COUNT, STAT(link.stray_frames), "Late or foreign frames."},
    {"modgate_bus_latency_seconds_total", "counter", FIGURE_DURATION, STAT(latency_total), "All replies' latency."},
    {"modgate_bus_recent_latency_seconds", "gauge", FIGURE_DURATION, STAT(latency), "Latency, smoothed."},
    {"modgate_bus_max_latency_seconds", "gauge", FIGURE_DURATION, STAT(latency_max), "The longest recent latency."},
    // clang-format on
};

static void put_figure(struct buffer *out, const struct bus_family *family, const struct bus_stats *stats) {
    const void *figure = (const char *)stats + family->offset;
    switch (family->kind) {
    case FIGURE_COUNT:
        buffer_print(out, "} %" PRIu64 "\n", *(const uint64_t *)figure);
        break;
    case FIGURE_FLAG:
        buffer_print(out, "} %d\n", *(const bool *)figure);
        break;
    case FIGURE_RATIO:
        buffer_print(out, "} %.4f\n", *(const double *)figure);
        break;
    case FIGURE_DURATION:
        buffer_print(out, "} %.6f\n", (double)*(const duration *)figure / SECOND);
        break;
    }
}

static void put_buses(struct buffer *out, struct engine *engine, const struct config *config) {
    struct bus_stats *stats = memory_alloc(config->bus_count, sizeof(*stats));
    for (size_t i = 0; i < config->bus_count; i++) {
        engine_bus_stats(engine, config->buses[i].name, &stats[i]);
    }
    for (const struct bus_family *family = bus_families; family < bus_families + LENGTH(bus_families);
         family++) {
        put_heading(out, family->name, family->type, family->help);
        for (size_t i = 0; i < config->bus_count; i++) {
            open_series(out, family->name, "bus", config->buses[i].name);
            put_figure(out, family, &stats[i]);
        }
    }
    free(stats);
}

static void put_site(struct buffer *out, struct engine *engine) {
    struct config *config = engine_config(engine);
    put_heading(out, "modgate_info", "gauge", "The daemon's version and site.");
    open_series(out, "modgate_info", "version", MODGATE_VERSION);
    put_label(out, "site", config->site);
    buffer_add_text(out, "} 1\n");
    put_buses(out, engine, config);
    config_release(config);
}

static enum stream_step scrape_fill(void *context, struct buffer *out) {
    struct scrape *scrape = context;
    while (scrape->family < LENGTH(device_families) && out->length < STREAM_PIECE_SIZE) {
        const struct device_family *family = &device_families[scrape->family];
        if (scrape->device == 0) {
            put_heading(out, family->name, family->type, family->help);
        }
        if (scrape->device < scrape->roster->count) {
            family->put(out, family->name, scrape->roster->devices[scrape->device++]);
        } else {
            scrape->family++;
            scrape->device = 0;
        }
    }
    if (scrape->family < LENGTH(device_families)) {
        return STREAM_MORE;
    }
    put_site(out, scrape->engine);
    return STREAM_END;
}

static void scrape_destroy(void *context) {
    struct scrape *scrape = context;
    roster_release(scrape->roster);
    free(scrape);
}

void metrics_get(struct call *call) {
    struct scrape *scrape = memory_alloc(1, sizeof(*scrape));
    *scrape = (struct scrape){.engine = call->service->engine, .roster = store_roster(call->service->store)};
    stream_answer(call, &(struct stream_source){.media_type = "text/plain; version=0.0.4; charset=utf-8",
                                                .fd = -1,
                                                .fill = scrape_fill,
                                                .release = scrape_destroy,
                                                .context = scrape});
}
