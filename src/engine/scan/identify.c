#include "engine/scan/identify.h"

#include "profile/codec.h"
#include "profile/rules.h"

#include <stdlib.h>
#include <string.h>

enum likelihood {
    IS_CONFIGURED,
    HAS_FACTORY_LINE,
    IS_SLOW, // no likelier than the rest, but the sooner it is ruled out, the faster they go
    IS_POSSIBLE,
    IS_IMPOSSIBLE
};

static enum likelihood likelihood_of(const struct profile *profile, const struct exchange *exchange,
                                     enum transport transport, const struct device_config *device) {
    struct line line = exchange->line;
    bool is_serial = transport == TRANSPORT_SERIAL;
    bool is_the_peer = transport == TRANSPORT_TCP && exchange->unit_id == UINT8_MAX;
    if (device && strcmp(device->profile->name, profile->name) == 0) {
        return IS_CONFIGURED;
    }
    if ((!is_the_peer && !matcher_accepts(&profile->unit_ids, exchange->unit_id)) ||
        (is_serial && !line_fit_to_profile(&line, profile))) {
        return IS_IMPOSSIBLE;
    }
    if (is_serial && line_equal(&profile->line, &exchange->line)) {
        return HAS_FACTORY_LINE;
    }
    return profile->protocol.request_interval ? IS_SLOW : IS_POSSIBLE;
}

static void keep_strictest_timing(struct inquiry *inquiry) {
    struct probe *probe = &inquiry->dialogue->probe;
    probe->spacing = 0;
    probe->exchange.silence = line_frame_gap(&probe->exchange.line);
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct profile *profile = inquiry->candidates[i];
        if (profile) {
            probe->spacing = time_max(probe->spacing, profile->protocol.request_interval);
            probe->exchange.silence =
                time_max(probe->exchange.silence, profile_silence(profile, &probe->exchange.line));
            inquiry->dialogue->patience = time_max(inquiry->dialogue->patience, profile->protocol.timeout);
        }
    }
}

void inquiry_init(struct inquiry *inquiry, const struct catalogue *catalogue, enum transport transport,
                  const struct device_config *device, struct dialogue *dialogue) {
    *inquiry = (struct inquiry){.catalogue = catalogue,
                                .dialogue = dialogue,
                                .candidates = memory_alloc(catalogue->count, sizeof(*inquiry->candidates))};
    for (enum likelihood wanted = 0; wanted < IS_IMPOSSIBLE; wanted++) {
        for (size_t i = 0; i < catalogue->count; i++) {
            if (likelihood_of(catalogue->profiles[i], &dialogue->probe.exchange, transport, device) ==
                wanted) {
                inquiry->candidates[inquiry->count++] = catalogue->profiles[i];
            }
        }
    }
    keep_strictest_timing(inquiry);
}

void inquiry_release(struct inquiry *inquiry) {
    free(inquiry->candidates);
}

duration inquiry_latency(const struct inquiry *inquiry) {
    duration latency = 0;
    for (size_t i = 0; i < inquiry->count; i++) {
        latency = time_max(latency, inquiry->candidates[i] ? inquiry->candidates[i]->protocol.latency : 0);
    }
    return latency;
}

static struct request request_for(const struct point *point) {
    struct request request;
    request_read(&request, point->table, point->address, point->count);
    return request;
}

static bool read_point(struct inquiry *inquiry, const struct point *point, uint16_t *words) {
    if (!catalogue_may_read(inquiry->catalogue, point->table, point->address, point->count)) {
        return false;
    }
    struct request request = request_for(point);
    const struct recollection *read = dialogue_read(inquiry->dialogue, &request);
    if (read->has_values) {
        reply_words(&request, &read->reply, words);
    }
    return read->has_values;
}

bool inquiry_knock(struct inquiry *inquiry, bool insist) {
    struct dialogue *dialogue = inquiry->dialogue;
    uint16_t words[POINT_REGISTER_LIMIT];
    for (size_t i = 0; i < inquiry->count && !dialogue->has_answered; i++) {
        const struct profile *profile = inquiry->candidates[i];
        bool is_due = dialogue->past_count == 0 || (insist && dialogue->was_silent);
        if (is_due && catalogue_may_test(inquiry->catalogue, profile)) {
            read_point(inquiry, &profile->points[profile->signature.tests[0].point], words);
        }
    }
    // With no signature to go by, any harmless register will do: a refusal is an answer too.
    for (unsigned address = 0; dialogue->past_count == 0 && address <= UINT16_MAX; address++) {
        read_point(inquiry, &(struct point){.table = TABLE_HOLDING, .address = (uint16_t)address, .count = 1},
                   words);
    }
    return dialogue->has_answered;
}

enum verdict {
    VERDICT_FAILS,
    VERDICT_UNTESTED,
    VERDICT_HOLDS_SO_FAR,
    VERDICT_HOLDS
};

// By the reads made so far. `next` is set to a point that is still to be read, if there is one.
static enum verdict judge(const struct inquiry *inquiry, const struct profile *profile,
                          const struct point **next) {
    size_t held = 0;
    for (size_t i = profile->signature.count; i-- > 0;) {
        const struct test *test = &profile->signature.tests[i];
        const struct point *point = &profile->points[test->point];
        struct request request = request_for(point);
        const struct recollection *read = dialogue_recall(inquiry->dialogue, &request);
        uint16_t words[POINT_REGISTER_LIMIT];
        if (!read) {
            *next = point;
            continue;
        }
        if (!read->has_values) {
            return VERDICT_FAILS;
        }
        reply_words(&request, &read->reply, words);
        if (!matcher_accepts(&test->matcher, codec_code(point, words))) {
            return VERDICT_FAILS;
        }
        held++;
    }
    return held == 0                         ? VERDICT_UNTESTED
           : held < profile->signature.count ? VERDICT_HOLDS_SO_FAR
                                             : VERDICT_HOLDS;
}

// Rules candidates out, and returns the point to read next, or NULL. Once a signature holds, only those that
// share a part of it are pursued, so that a known device is not asked for other devices' registers.
static const struct point *sift(struct inquiry *inquiry) {
    const struct point *next = NULL, *wanted = NULL;
    bool is_known = false;
    for (size_t i = 0; i < inquiry->count; i++) {
        is_known |=
            inquiry->candidates[i] && judge(inquiry, inquiry->candidates[i], &wanted) == VERDICT_HOLDS;
    }
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct profile *profile = inquiry->candidates[i];
        enum verdict verdict = profile ? judge(inquiry, profile, &wanted) : VERDICT_FAILS;
        if (verdict == VERDICT_FAILS || (is_known && verdict == VERDICT_UNTESTED)) {
            inquiry->candidates[i] = NULL;
        } else if (!next && verdict != VERDICT_HOLDS && catalogue_may_test(inquiry->catalogue, profile)) {
            next = wanted;
        }
    }
    keep_strictest_timing(inquiry);
    return next;
}

// The configured profile if it fits; else the longest signature, and of equals the likeliest.
static void choose_profile(const struct inquiry *inquiry, struct finding *finding) {
    const struct point *unused;
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct profile *profile = inquiry->candidates[i], *best = finding->profile;
        if (!profile || judge(inquiry, profile, &unused) != VERDICT_HOLDS) {
            continue;
        }
        bool is_settled = best && finding->device && strcmp(finding->device->profile->name, best->name) == 0;
        if (!best || (!is_settled && profile->signature.count > best->signature.count)) {
            finding->profile = profile;
        }
    }
    for (size_t i = 0; i < inquiry->count; i++) {
        const struct profile *profile = inquiry->candidates[i];
        if (profile && profile != finding->profile && judge(inquiry, profile, &unused) == VERDICT_HOLDS) {
            finding_add_note(finding, "%s fits too", profile->name);
        }
    }
}

static void read_value(struct inquiry *inquiry, const struct profile *profile, uint32_t point,
                       struct value *value) {
    struct image image;
    image_init(&image, profile);
    const struct point_list *needs = &profile->points[point].read_needs;
    for (size_t i = 0; i <= needs->count; i++) {
        uint32_t next = i < needs->count ? needs->items[i] : point;
        image.known[next] = read_point(inquiry, &profile->points[next], image_words(&image, next));
    }
    if (!image.known[point] || !image_decode(&image, point, value)) {
        value_set_null(value);
    }
    image_release(&image);
}

void inquiry_identify(struct inquiry *inquiry, struct finding *finding) {
    uint16_t words[POINT_REGISTER_LIMIT];
    for (const struct point *next; (next = sift(inquiry));) {
        read_point(inquiry, next, words);
    }
    choose_profile(inquiry, finding);
    value_set_null(&finding->model);
    if (finding->profile && finding->profile->model != NO_POINT) {
        read_value(inquiry, finding->profile, finding->profile->model, &finding->model);
    }
}

int inquiry_own_unit_id(struct inquiry *inquiry, const struct profile *profile) {
    for (uint32_t i = 0; i < profile->point_count; i++) {
        if (profile->points[i].changes == CHANGES_UNIT_ID && profile->points[i].access != ACCESS_COMMAND) {
            struct value id;
            read_value(inquiry, profile, i, &id);
            return id.kind == VALUE_NUMBER && id.number >= 0 && id.number <= UINT8_MAX ? (int)id.number : -1;
        }
    }
    return -1;
}
