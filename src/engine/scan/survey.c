#include "engine/scan/survey.h"

#include "engine/scan/identify.h"

#include <stdlib.h>
#include <string.h>

#define USUAL_TIMEOUT (100 * MILLISECOND)
enum {
    FEW_UNITS = 16,    // so few can each be asked for every candidate's register
    TROUBLE_LIMIT = 5, // units in a row; then it is the bus that is at fault
    PROBE_BYTES = 20,  // a request, the silence and a reply
    RESERVED_UNIT_ID = LAST_ORDINARY_UNIT_ID + 1,
};

struct survey {
    const struct surveyor *surveyor;
    const struct catalogue *catalogue;
    const struct config *config;
    const struct bus_config *bus;
    const struct scan_order *order;
    struct error *why;
    bool has_failed, is_over;

    uint8_t units[UNIT_ID_COUNT]; // configured ones first
    size_t unit_count;
    struct line *lines;
    size_t line_count;
    struct scan_progress progress;
    mono_time now; // as of the last exchange; or 0
    duration search_time;
    size_t searched; // absent units that `search_time` went into

    // A Modbus/TCP converter takes its own time to say that a unit is absent, and requests would pile up in
    // it. So time-outs are short only once the peer has shown that it says nothing.
    bool absence_is_silent;
    unsigned troubled;
    struct link_counters link;
    bool silent[UNIT_ID_COUNT], suspected[UNIT_ID_COUNT]; // on this line; a suspect may just be slow
    duration lateness;
    struct finding *findings;
    size_t finding_count;
};

static bool is_serial(const struct survey *survey) {
    return survey->bus->link.transport == TRANSPORT_SERIAL;
}

static bool survey_send(void *context, const struct probe *probe, struct answer *answer) {
    struct survey *survey = context;
    uint64_t late_before = survey->link.late_replies;
    survey->has_failed =
        !survey->surveyor->send(survey->surveyor->context, probe, answer, &survey->link, survey->why) ||
        (answer->status == ANSWER_NOT_SENT && !probe->exchange.probing &&
         !error_set(survey->why, "%s", answer->why.text));
    if (survey->has_failed) {
        return false;
    }
    if (survey->link.late_replies > late_before && survey->silent[survey->link.late_unit_id]) {
        survey->suspected[survey->link.late_unit_id] = true;
        survey->lateness = time_max(survey->lateness, survey->link.late_after);
    }
    survey->now = answer->finished;
    return true;
}

static const struct device_config *device_here(const struct survey *survey, uint8_t unit_id) {
    const struct device_config *device = bus_device_at(survey->bus, unit_id);
    return device && (!is_serial(survey) || lines_sound_alike(&device->line, &survey->progress.line)) ? device
                                                                                                      : NULL;
}

static struct dialogue open_dialogue(struct survey *survey, uint8_t unit_id,
                                     const struct device_config *device) {
    duration patience = time_max(device ? device->timeout : survey->bus->timeout, survey->order->timeout);
    struct exchange exchange = {.unit_id = unit_id,
                                .any_unit_id = device && device->any_unit_id,
                                .scanning = true,
                                .line = device ? device->line : survey->progress.line};
    return (struct dialogue){.prober = {survey_send, survey},
                             .probe = {.exchange = exchange},
                             .timeout = patience,
                             .patience = patience};
}

static duration first_timeout(const struct survey *survey, const struct inquiry *inquiry) {
    if (survey->order->timeout) {
        return survey->order->timeout;
    }
    return survey->absence_is_silent ? time_max(USUAL_TIMEOUT, 2 * inquiry_latency(inquiry))
                                     : survey->bus->timeout;
}

static bool answers_alike(struct survey *survey, struct dialogue *original, uint8_t unit_id) {
    const struct recollection *sample = &original->past[0];
    for (size_t i = 1; i < original->past_count; i++) {
        sample = original->past[i].has_values || !sample->reply.length ? &original->past[i] : sample;
    }
    struct dialogue witness = open_dialogue(survey, unit_id, NULL);
    witness.probe = original->probe;
    witness.probe.exchange.unit_id = unit_id;
    witness.probe.not_before = original->finished + original->probe.spacing;
    const struct pdu *reply = &dialogue_read(&witness, &sample->request)->reply;
    bool alike = reply->length > 0 && reply->length == sample->reply.length &&
                 memcmp(reply->bytes, sample->reply.bytes, reply->length) == 0;
    original->finished = witness.finished;
    dialogue_release(&witness);
    return alike;
}

// Many Modbus/TCP devices take no notice of the unit id. A converter may answer a reserved one by itself, so
// that is not proof enough.
static bool answers_every_id(struct survey *survey, struct dialogue *dialogue) {
    if (survey->bus->link.transport != TRANSPORT_TCP || survey->progress.done > 0 ||
        survey->unit_count == 1) {
        return false;
    }
    return answers_alike(survey, dialogue, RESERVED_UNIT_ID) &&
           answers_alike(survey, dialogue, survey->units[survey->unit_count / 2]) &&
           answers_alike(survey, dialogue, survey->units[survey->unit_count - 1]);
}

// Many devices do not check parity, so one that is known at this baud rate is not looked for again.
static bool covers_this_line(const struct survey *survey, const struct finding *finding) {
    const struct line *line = &survey->progress.line;
    return !is_serial(survey) || lines_sound_alike(&finding->line, line) ||
           (finding->line.baud == line->baud && (finding->profile || finding->device));
}

static const struct finding *found_here(const struct survey *survey, int unit_id) {
    for (size_t i = 0; i < survey->finding_count; i++) {
        const struct finding *finding = &survey->findings[i];
        if (finding->unit_id == unit_id && covers_this_line(survey, finding)) {
            return finding;
        }
    }
    return NULL;
}

// Some devices also answer at a service address, which lies above the ordinary ids.
static const struct finding *find_original(const struct survey *survey, struct inquiry *inquiry,
                                           const struct finding *finding) {
    if (finding->unit_id <= LAST_ORDINARY_UNIT_ID || !finding->profile || survey->finding_count == 0) {
        return NULL;
    }
    const struct finding *original = found_here(survey, inquiry_own_unit_id(inquiry, finding->profile));
    return original && original->profile == finding->profile ? original : NULL;
}

static void examine(struct survey *survey, struct inquiry *inquiry, const struct device_config *device) {
    struct dialogue *dialogue = inquiry->dialogue;
    const struct exchange *exchange = &dialogue->probe.exchange;
    struct finding finding = {.unit_id = exchange->unit_id, .line = exchange->line, .device = device};
    inquiry_identify(inquiry, &finding);
    finding.latency = dialogue->latency;
    finding.any_unit_id = exchange->any_unit_id;
    if (finding.profile) {
        line_fit_to_profile(&finding.line, finding.profile);
    }
    const struct finding *original = find_original(survey, inquiry, &finding);
    survey->is_over = answers_every_id(survey, dialogue);
    if (survey->has_failed) {
        return;
    }
    if (survey->is_over) {
        finding_add_note(&finding, "it answers to every unit id");
    }
    if (original) {
        finding_add_note(&finding, "this is unit %u again", original->unit_id);
    } else {
        finding_advise(&finding, survey->config, survey->bus, survey->findings, survey->finding_count);
    }
    survey->findings = memory_resize(survey->findings, survey->finding_count + 1, sizeof(finding));
    survey->findings[survey->finding_count++] = finding;
    survey->surveyor->find(survey->surveyor->context, &finding);
}

static void report_trouble(struct survey *survey, const struct dialogue *dialogue) {
    struct error trouble = dialogue->trouble;
    survey->troubled = *trouble.text && !dialogue->has_answered ? survey->troubled + 1 : 0;
    if (survey->has_failed || !*trouble.text) {
        return;
    }
    char line[LINE_TEXT_SIZE];
    line_format(&survey->progress.line, line);
    error_prefix(&trouble, "unit %u%s%s", dialogue->probe.exchange.unit_id, is_serial(survey) ? " at " : "",
                 is_serial(survey) ? line : "");
    survey->surveyor->warn(survey->surveyor->context, trouble.text);
    if (survey->troubled == TROUBLE_LIMIT) {
        survey->has_failed = true;
        error_set(survey->why, "%d units in a row gave no usable reply: %s", TROUBLE_LIMIT,
                  dialogue->trouble.text);
    }
}

// Returns whether something came that was no reply.
static bool visit_as(struct survey *survey, uint8_t unit_id, const struct device_config *device) {
    struct dialogue dialogue = open_dialogue(survey, unit_id, device);
    struct inquiry inquiry;
    inquiry_init(&inquiry, survey->catalogue, survey->bus->link.transport, device, &dialogue);
    if (survey->suspected[unit_id]) {
        dialogue.timeout = dialogue.patience = time_max(dialogue.patience, 2 * survey->lateness);
    } else if (!device) {
        dialogue.timeout = first_timeout(survey, &inquiry);
    }
    mono_time began = survey->now;
    // Each request for a configured unit's id, on whatever line, takes a turn from that device.
    bool insist = survey->unit_count <= FEW_UNITS && (device || !bus_device_at(survey->bus, unit_id));
    if (inquiry_knock(&inquiry, insist)) {
        examine(survey, &inquiry, device);
    } else {
        survey->silent[unit_id] = dialogue.was_silent;
        survey->absence_is_silent |= dialogue.was_silent;
        survey->search_time += began ? survey->now - began : 0;
        survey->searched += began != 0;
    }
    report_trouble(survey, &dialogue);
    inquiry_release(&inquiry);
    dialogue_release(&dialogue);
    return dialogue.was_disturbed;
}

// A configured device may answer at another parity too, so it is first asked at its own.
static bool visit(struct survey *survey, uint8_t unit_id) {
    const struct device_config *device = device_here(survey, unit_id);
    const struct device_config *configured = bus_device_at(survey->bus, unit_id);
    if (!device && configured && configured->line.baud == survey->progress.line.baud) {
        visit_as(survey, unit_id, configured);
        if (survey->has_failed || found_here(survey, unit_id)) {
            return false;
        }
    }
    return visit_as(survey, unit_id, device);
}

// Most units are absent, so the time left is what those take: by the time-out at first, then as measured.
static void report_progress(struct survey *survey, uint8_t unit_id) {
    struct scan_progress *progress = &survey->progress;
    duration guess = (survey->order->timeout ? survey->order->timeout : USUAL_TIMEOUT) +
                     PROBE_BYTES * line_character_time(&progress->line);
    duration each = (survey->search_time + guess) / (duration)(survey->searched + 1);
    progress->unit_id = unit_id;
    progress->left = each * (duration)(progress->total - progress->done);
    survey->surveyor->advance(survey->surveyor->context, progress);
}

static bool goes_on(const struct survey *survey) {
    return !survey->has_failed && !survey->is_over;
}

static void survey_line(struct survey *survey) {
    memset(survey->silent, 0, sizeof(survey->silent));
    memset(survey->suspected, 0, sizeof(survey->suspected));
    for (size_t i = 0; i < survey->unit_count && goes_on(survey); i++, survey->progress.done++) {
        report_progress(survey, survey->units[i]);
        // A late reply that runs into the next exchange arrives as noise.
        if (!found_here(survey, survey->units[i]) && visit(survey, survey->units[i]) && i > 0) {
            survey->suspected[survey->units[i - 1]] |= survey->silent[survey->units[i - 1]];
        }
    }
    for (size_t i = 0; i < survey->unit_count && goes_on(survey); i++) {
        if (survey->suspected[survey->units[i]]) {
            report_progress(survey, survey->units[i]);
            visit(survey, survey->units[i]);
        }
    }
}

static void list_units(struct survey *survey, bool configured) {
    for (unsigned id = 0; id < UNIT_ID_COUNT; id++) {
        if (survey->order->units[id] && (bus_device_at(survey->bus, (uint8_t)id) != NULL) == configured) {
            survey->units[survey->unit_count++] = (uint8_t)id;
        }
    }
}

bool survey_run(const struct surveyor *surveyor, const struct catalogue *catalogue,
                const struct config *config, const struct bus_config *bus, const struct scan_order *order,
                struct error *why) {
    struct survey survey = {.surveyor = surveyor,
                            .catalogue = catalogue,
                            .config = config,
                            .bus = bus,
                            .order = order,
                            .why = why,
                            .absence_is_silent = bus->link.transport != TRANSPORT_TCP};
    list_units(&survey, true);
    list_units(&survey, false);
    survey.lines = catalogue_lines(catalogue, bus, order->lines, &survey.line_count);
    survey.progress.total = survey.line_count * survey.unit_count;
    for (size_t i = 0; i < survey.line_count && goes_on(&survey); i++) {
        survey.progress.line = survey.lines[i];
        survey_line(&survey);
    }
    free(survey.lines);
    free(survey.findings);
    return !survey.has_failed;
}
