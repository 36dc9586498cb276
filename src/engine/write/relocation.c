#include "engine/write/relocation.h"

#include <stdlib.h>
#include <string.h>

// From the text, since a label such as 9600 has its code for a number.
static unsigned long number_of(const struct value *value) {
    return strtoul(value->text, NULL, 10);
}

// Some devices tie their stop bits to the parity.
static uint8_t stop_bits_for(const struct profile *profile, const struct line *line) {
    uint8_t stop_bits = line->stop_bits;
    for (size_t i = 0; i < profile->framing_count; i++) {
        if (profile->framings[i].parity == line->parity) {
            stop_bits = profile->framings[i].stop_bits;
            if (stop_bits == line->stop_bits) {
                break;
            }
        }
    }
    return stop_bits;
}

bool relocation_follow(const struct device_config *config, const struct point *point,
                       const struct value *value, struct exchange *exchange) {
    unsigned long number = number_of(value);
    if (point->changes == CHANGES_UNIT_ID && number > 0 && number <= UINT8_MAX) {
        exchange->unit_id = (uint8_t)number;
        return number != config->unit_id;
    }
    if (config->bus->link.transport != TRANSPORT_SERIAL) {
        return false;
    }
    if (point->changes == CHANGES_BAUD && number > 0) {
        exchange->line.baud = (uint32_t)number;
    } else if (point->changes == CHANGES_STOP_BITS && (number == 1 || number == 2)) {
        exchange->line.stop_bits = (uint8_t)number;
    }
    for (int parity = 0; point->changes == CHANGES_PARITY && parity_names[parity]; parity++) {
        exchange->line.parity =
            strcmp(parity_names[parity], value->text) ? exchange->line.parity : (enum parity)parity;
    }
    if (point->changes == CHANGES_PARITY) {
        exchange->line.stop_bits = stop_bits_for(config->profile, &exchange->line);
    }
    exchange->silence = profile_silence(config->profile, &exchange->line);
    return !line_equal(&exchange->line, &config->line);
}

bool relocation_is_free(const struct device_config *config, const struct point *point,
                        const struct value *value, struct error *why) {
    for (size_t i = 0; point->changes == CHANGES_UNIT_ID && i < config->bus->device_count; i++) {
        const struct device_config *other = config->bus->devices[i];
        if (other != config && other->unit_id == number_of(value)) {
            return error_set(why, "%s has unit id %u on this bus; choose a free one", other->name,
                             other->unit_id);
        }
    }
    return true;
}

void relocation_advise(const struct device_config *config, const struct point *point,
                       const struct value *value, struct error *advice) {
    const char *key = change_names[point->changes];
    char line[LINE_TEXT_SIZE];
    line_format(&config->profile->line, line);
    if (point->changes == CHANGES_EVERYTHING) {
        error_set(advice,
                  "the device may be back at its factory settings, %s and unit id %u: then put those in the "
                  "configuration of %s, and reload",
                  line, config->profile->unit_id, config->name);
    } else if (point->changes == CHANGES_NETWORK) {
        error_set(
            advice,
            "if this moves the device, put its new address in the configuration of the bus %s, and reload",
            config->bus->name);
    } else if (point->changes != CHANGES_UNIT_ID && config->bus->link.transport != TRANSPORT_SERIAL) {
        error_set(advice,
                  "once this takes effect, a converter or master on the device's serial line needs `%s: %s`",
                  key, value->text);
    } else {
        error_set(advice, "once this takes effect, put `%s: %s` in the configuration of %s, and reload", key,
                  value->text, config->name);
    }
}
