#include "mqtt/thermostat.h"

#include <string.h>

static const char *const running_modes[] = {"heat", "cool", "auto"};

// NULL if it lacks that one of the running modes.
static const char *label_of(const struct thermostat *thermostat, size_t mode) {
    const char *labels[] = {thermostat->heat_label, thermostat->cool_label, thermostat->auto_label};
    return labels[mode];
}

// Of one that has no point to choose with.
static const char *only_running_mode(const struct thermostat *thermostat) {
    if (thermostat->cooling == NO_POINT) {
        return "heat";
    }
    return thermostat->heating == NO_POINT ? "cool" : "auto";
}

const struct thermostat *thermostat_find(const struct profile *profile, const char *name) {
    for (size_t i = 0; i < profile->thermostat_count; i++) {
        if (strcmp(profile->thermostats[i].name, name) == 0) {
            return &profile->thermostats[i];
        }
    }
    return NULL;
}

bool thermostat_state_needs(const struct thermostat *thermostat, uint32_t point) {
    return point == thermostat->power || point == thermostat->mode || point == thermostat->heating ||
           point == thermostat->cooling;
}

// Null unless the reading is good; `otherwise` if there is no such point.
static struct value read_value(const struct device *device, uint32_t point, bool otherwise) {
    struct reading reading = {.quality = QUALITY_GOOD};
    if (point == NO_POINT) {
        value_set_boolean(&reading.value, otherwise);
    } else {
        device_get_reading(device, point, &reading);
    }
    if (reading.quality != QUALITY_GOOD) {
        value_set_null(&reading.value);
    }
    return reading.value;
}

static bool is(const struct value *value, bool truth) {
    return value->kind != VALUE_NULL && (value->number != 0) == truth;
}

static const char *current_mode(const struct thermostat *thermostat, const struct device *device) {
    struct value power = read_value(device, thermostat->power, true);
    if (!is(&power, true)) {
        return is(&power, false) ? "off" : NULL;
    }
    if (thermostat->mode == NO_POINT) {
        return only_running_mode(thermostat);
    }
    struct value mode = read_value(device, thermostat->mode, false);
    for (size_t i = 0; i < LENGTH(running_modes) && mode.kind != VALUE_NULL; i++) {
        const char *label = label_of(thermostat, i);
        if (label && strcmp(label, mode.text) == 0) {
            return running_modes[i];
        }
    }
    return NULL;
}

static const char *current_action(const struct thermostat *thermostat, const struct device *device) {
    struct value heating = read_value(device, thermostat->heating, false);
    struct value cooling = read_value(device, thermostat->cooling, false);
    struct value power = read_value(device, thermostat->power, true);
    // An output counts first: frost protection heats with the power off.
    if (is(&heating, true) || is(&cooling, true)) {
        return is(&heating, true) ? "heating" : "cooling";
    }
    if (is(&power, false)) {
        return "off";
    }
    bool has_outputs = thermostat->heating != NO_POINT || thermostat->cooling != NO_POINT;
    return has_outputs && is(&heating, false) && is(&cooling, false) ? "idle" : NULL;
}

static void add_word(struct buffer *json, const char *before, const char *word) {
    buffer_add_text(json, before);
    if (word) {
        buffer_add_json_string(json, word);
    } else {
        buffer_add_text(json, "null");
    }
}

void thermostat_add_state(const struct thermostat *thermostat, const struct device *device,
                          struct buffer *json) {
    add_word(json, "{\"mode\":", current_mode(thermostat, device));
    add_word(json, ",\"action\":", current_action(thermostat, device));
    buffer_add_text(json, "}");
}

size_t thermostat_modes(const struct thermostat *thermostat, const char *modes[THERMOSTAT_MODE_LIMIT]) {
    size_t count = 0;
    if (thermostat->power != NO_POINT) {
        modes[count++] = "off";
    }
    if (thermostat->mode == NO_POINT) {
        modes[count++] = only_running_mode(thermostat);
        return count;
    }
    for (size_t i = 0; i < LENGTH(running_modes); i++) {
        if (label_of(thermostat, i)) {
            modes[count++] = running_modes[i];
        }
    }
    return count;
}

static bool select_running_mode(const struct thermostat *thermostat, const char *mode, struct job *job) {
    if (thermostat->mode == NO_POINT) {
        return strcmp(mode, only_running_mode(thermostat)) == 0;
    }
    for (size_t i = 0; i < LENGTH(running_modes); i++) {
        struct value label;
        if (label_of(thermostat, i) && strcmp(mode, running_modes[i]) == 0 &&
            value_parse(&label, label_of(thermostat, i))) {
            job_add(job, thermostat->mode, &label);
            return true;
        }
    }
    return false;
}

bool thermostat_select(const struct thermostat *thermostat, const char *mode, struct job *job) {
    bool on = strcmp(mode, "off") != 0;
    if (on && !select_running_mode(thermostat, mode, job)) {
        return false;
    }
    if (thermostat->power != NO_POINT) {
        struct value power;
        value_set_boolean(&power, on);
        job_add(job, thermostat->power, &power);
    }
    return job->item_count > 0;
}
