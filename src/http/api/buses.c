#include "http/api/buses.h"

#include "http/json.h"

#include <math.h>

static const char *const transport_keys[] = {
    [TRANSPORT_SERIAL] = "serial",
    [TRANSPORT_TCP] = "tcp",
    [TRANSPORT_RTU_OVER_TCP] = "rtu_over_tcp",
};

static void put_stats(struct buffer *json, const struct bus_stats *stats) {
    json_put_boolean(json, "connected", stats->connected);
    json_put_text(json, "last_error", *stats->last_error.text ? stats->last_error.text : NULL);
    json_put_number(json, "load", round(stats->load * 10000) / 10000);
    json_put_boolean(json, "overloaded", stats->overloaded);
    json_put_count(json, "requests", stats->requests);
    json_put_count(json, "replies", stats->replies);
    json_put_count(json, "exceptions", stats->exceptions);
    json_put_count(json, "timeouts", stats->timeouts);
    json_put_count(json, "bad_frames", stats->bad_frames);
    json_put_count(json, "missed_polls", stats->missed_polls);
    json_put_count(json, "connects", stats->link.connects);
    json_put_count(json, "junk_bytes", stats->link.junk_bytes);
    json_put_count(json, "stray_frames", stats->link.stray_frames);
    json_put_milliseconds(json, "latency_ms", stats->latency);
    json_put_milliseconds(json, "latency_max_ms", stats->latency_max);
    json_put_milliseconds(json, "latency_total_ms", stats->latency_total);
}

static void put_bus(struct buffer *json, const struct bus_config *bus, const struct bus_stats *stats) {
    json_open_object(json, NULL);
    json_put_text(json, "name", bus->name);
    json_put_text(json, "transport", transport_keys[bus->link.transport]);
    json_put_text(json, "address", bus->address);
    json_open_array(json, "devices");
    for (size_t i = 0; i < bus->device_count; i++) {
        json_put_text(json, NULL, bus->devices[i]->name);
    }
    json_close_array(json);
    put_stats(json, stats);
    json_close_object(json);
}

void buses_get_all(struct call *call) {
    struct config *config = engine_config(call->service->engine);
    struct buffer json = {0};
    json_open_object(&json, NULL);
    json_open_array(&json, "buses");
    for (size_t i = 0; i < config->bus_count; i++) {
        struct bus_stats stats;
        if (!engine_bus_stats(call->service->engine, config->buses[i].name, &stats)) {
            stats = (struct bus_stats){.last_error = {"the bus is not running; see the log"}};
        }
        put_bus(&json, &config->buses[i], &stats);
    }
    json_close_array(&json);
    json_close_object(&json);
    call_answer_json(call, &json);
    config_release(config);
}
