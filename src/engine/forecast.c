#include "engine/forecast.h"

#include "engine/poll/schedule.h"
#include "engine/poll/terms.h"

#include <stdlib.h>

enum {
    READS_LISTED = 24
};

struct load {
    double share;
    bool flat_out;
};

// As if the unit had every point, and each had been read.
static void assume_all_present(struct mirror *mirror) {
    for (uint32_t point = 0; point < mirror->profile->point_count; point++) {
        mirror->points[point].standing = STANDING_PROVEN;
        mirror->image.known[point] = true;
    }
}

static void describe_reads(const struct plan *plan, const struct profile *profile, struct buffer *text) {
    for (size_t i = 0; i < plan->count && i < READS_LISTED; i++) {
        struct request request;
        char registers[256];
        read_to_request(&plan->reads[i], profile, &request);
        read_describe(&plan->reads[i], profile, registers, sizeof(registers));
        buffer_print(text, "      function %u: %s\n", request.pdu.bytes[0], registers);
    }
    if (plan->count > READS_LISTED) {
        buffer_print(text, "      and %zu more\n", plan->count - READS_LISTED);
    }
}

static void describe_round(const struct round *round, const struct mirror *mirror, struct load *load,
                           struct buffer *text) {
    const struct plan *plan = &round->sweep.whole;
    duration paced = 0, pause = mirror->profile->protocol.request_interval * (duration)plan->count;
    for (size_t i = 0; i < plan->count; i++) {
        paced += read_cost(&plan->reads[i], mirror->profile, &mirror->tariff);
    }
    duration busy = paced - pause;
    char period[TIME_TEXT_SIZE], time[TIME_TEXT_SIZE];
    duration_format(round->period, period);
    duration_format(busy, time);
    buffer_print(text, "    %s %s%s: %zu %s in %zu %s, %s of bus time", round->live ? "live" : "settings",
                 round->period ? "every " : "", round->period ? period : "flat out",
                 round->sweep.wanted.count, round->sweep.wanted.count == 1 ? "point" : "points", plan->count,
                 plan->count == 1 ? "read" : "reads", time);
    if (pause && paced > round->period) {
        duration_format(paced, time);
        buffer_print(text, "; the device's request rate allows a round every %s", time);
    }
    buffer_add_text(text, "\n");
    describe_reads(plan, mirror->profile, text);
    duration cycle = pause ? time_max(round->period, paced) : round->period;
    load->share += cycle ? (double)busy / (double)cycle : 0;
    load->flat_out |= !cycle;
}

static void describe_device(const struct device_config *config, struct load *load, struct buffer *text) {
    uint8_t *flags = memory_alloc(config->profile->point_count, sizeof(*flags));
    struct device *device =
        device_create(config->name, config->bus->name, config->unit_id, config->profile, flags, NULL, NULL);
    struct mirror mirror;
    struct schedule schedule;
    mirror_init(&mirror, device, config->points);
    mirror.tariff = terms_tariff(config, terms_latency(config));
    assume_all_present(&mirror);
    schedule_init(&schedule, &mirror, 0, 0);

    char line[LINE_TEXT_SIZE] = "";
    if (config->bus->link.transport != TRANSPORT_TCP) {
        line_format(&config->line, line);
    }
    buffer_print(text, "  %s: %s, unit %u%s%s\n", config->name, config->profile->name, config->unit_id,
                 *line ? ", " : "", line);
    for (size_t i = 0; i < schedule.round_count; i++) {
        sweep_begin(&schedule.rounds[i].sweep, &mirror);
        describe_round(&schedule.rounds[i], &mirror, load, text);
    }
    schedule_release(&schedule);
    mirror_release(&mirror);
    device_release(device);
    free(flags);
}

void forecast_describe(const struct bus_config *bus, struct buffer *text) {
    struct load load = {0};
    buffer_print(text, "bus %s: %s\n", bus->name, bus->address);
    for (size_t i = 0; i < bus->device_count; i++) {
        describe_device(bus->devices[i], &load, text);
    }
    buffer_print(
        text, "  expected load: %.0f %%%s%s\n", 100 * load.share,
        load.flat_out ? ", and all the rest for polling flat out" : "",
        load.share > 1 ? "; that is an overload, unless the units lack many of their profiles' points" : "");
}
