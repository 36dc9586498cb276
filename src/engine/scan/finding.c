#include "engine/scan/finding.h"

#include "config/buses.h"
#include "config/loading.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TIMEOUT_STEP (100 * MILLISECOND)

void finding_add_note(struct finding *finding, const char *format, ...) {
    struct error before = finding->note, added;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added.text, sizeof(added.text), format, arguments);
    va_end(arguments);
    error_set(&finding->note, "%s%s%s", before.text, *before.text ? "; " : "", added.text);
}

const struct device_config *bus_device_at(const struct bus_config *bus, uint8_t unit_id) {
    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i]->unit_id == unit_id) {
            return bus->devices[i];
        }
    }
    return NULL;
}

static bool name_is_taken(const struct config *config, const char *name) {
    for (size_t i = 0; i < config->device_count; i++) {
        if (strcmp(config->devices[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void choose_name(struct finding *finding, const struct config *config) {
    char stem[NAME_LIMIT + 1];
    name_make_safe(finding->profile->name, stem);
    text_print(finding->name, sizeof(finding->name), "%.40s-%u", *stem ? stem : "unit", finding->unit_id);
    size_t length = strlen(finding->name);
    for (unsigned number = 2; name_is_taken(config, finding->name); number++) {
        text_print(finding->name + length, sizeof(finding->name) - length, "-%u", number);
    }
}

static void choose_timeout(struct finding *finding, const struct bus_config *bus) {
    bool bus_gives_one = bus->timeout != transport_default_timeout(bus->link.transport);
    duration usual = finding->profile->protocol.timeout;
    usual = bus_gives_one || !usual ? bus->timeout : usual;
    if (2 * finding->latency > usual) {
        finding->timeout = (2 * finding->latency / TIMEOUT_STEP + 1) * TIMEOUT_STEP;
    }
}

static bool unit_id_is_free(struct finding *finding, const struct bus_config *bus,
                            const struct finding *earlier, size_t earlier_count) {
    const struct device_config *device = bus_device_at(bus, finding->unit_id);
    const struct finding *twin = NULL;
    for (size_t i = 0; i < earlier_count && !twin; i++) {
        bool has_a_place = *earlier[i].name || earlier[i].device;
        twin = has_a_place && earlier[i].unit_id == finding->unit_id ? &earlier[i] : NULL;
    }
    char line[LINE_TEXT_SIZE];
    if (twin) {
        line_format(&twin->line, line);
        finding_add_note(finding, "the unit at %s has the same id; give one of them another", line);
    } else if (device) {
        line_format(&device->line, line);
        finding_add_note(
            finding, "%s is configured with this id, but does not answer at %s; correct its line settings",
            device->name, line);
    }
    return !twin && !device;
}

void finding_advise(struct finding *finding, const struct config *config, const struct bus_config *bus,
                    const struct finding *earlier, size_t earlier_count) {
    if (finding->device) {
        const struct profile *configured = finding->device->profile;
        bool is_it = finding->profile && strcmp(finding->profile->name, configured->name) == 0;
        if (!is_it && configured->signature.count > 0) {
            finding_add_note(finding, "it lacks the signature of its configured profile, %s",
                             configured->name);
        }
    } else if (unit_id_is_free(finding, bus, earlier, earlier_count) && finding->profile) {
        choose_name(finding, config);
        choose_timeout(finding, bus);
    }
}
