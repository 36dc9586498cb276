#include "mqtt/entities.h"

#include "mqtt/classes.h"
#include "mqtt/thermostat.h"
#include "mqtt/views.h"
#include "profile/codec.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Home Assistant reads "None" as unknown.
#define IF_GOOD(value, test) "{{ " value " if value_json.quality == 'good'" test " else None }}"
#define TEXT_TEMPLATE IF_GOOD("value_json.value", "")
#define NUMBER_TEMPLATE IF_GOOD("value_json.value", " and value_json.value is number")
#define BOOLEAN_TEMPLATE IF_GOOD("value_json.value | string | lower", "")
#define CHOICE_TEMPLATE IF_GOOD("value_json.value", " and value_json.value | string in %s")
#define SMALLEST_STEP 0.001

struct maker {
    const struct topics *topics;
    const struct device *device;
    struct image image;
    json_t *components;
};

static void set_text(json_t *entity, const char *key, const char *text) {
    if (text) {
        json_object_set_new(entity, key, json_string(text));
    }
}

static void set_number(json_t *entity, const char *key, double number) {
    json_object_set_new(entity, key, json_real(number));
}

static void set_entity_id(json_t *entity, const char *platform, const char *words) {
    struct buffer id = {0};
    buffer_print(&id, "%s.", platform);
    for (; *words; words++) {
        if (isalnum((unsigned char)*words)) {
            buffer_print(&id, "%c", tolower((unsigned char)*words));
        } else if (isalnum((unsigned char)id.data[id.length - 1]) && words[1]) {
            buffer_add_text(&id, "_");
        }
    }
    set_text(entity, "default_entity_id", id.data);
    buffer_release(&id);
}

static json_t *add_entity(struct maker *maker, const char *platform, const char *key, const char *title) {
    const char *device = maker->device->name;
    json_t *entity = json_pack("{ss ss so}", "platform", platform, "name", title, "unique_id",
                               json_sprintf("%s%s-%s", maker->topics->id_prefix.text, device, key));
    char *words = text_format("%s %s %s", maker->topics->site, device, key);
    set_entity_id(entity, platform, words);
    free(words);
    json_object_set_new(maker->components, key, entity);
    return entity;
}

static void set_topic(const struct maker *maker, json_t *entity, const char *key, const struct point *point,
                      const char *suffix) {
    set_text(entity, key, topic_of_point(maker->topics, maker->device->name, point->name, suffix).text);
}

static void set_prominence(json_t *entity, const struct point *point, bool is_control) {
    if (point->poll == POLL_SETTING || point->poll == POLL_ONCE) {
        // Home Assistant refuses a sensor in the config category.
        set_text(entity, "entity_category", is_control ? "config" : "diagnostic");
    }
    if (point->level == LEVEL_EXPERT) {
        json_object_set_new(entity, "enabled_by_default", json_false());
    }
}

static json_t *add_point_entity(struct maker *maker, const struct point *point, const char *platform,
                                bool is_control, const char *template) {
    json_t *entity = add_entity(maker, platform, point->name, point->title);
    if (point->access != ACCESS_COMMAND) {
        set_topic(maker, entity, "state_topic", point, "");
        set_text(entity, "value_template", template);
    }
    if (is_control) {
        set_topic(maker, entity, "command_topic", point, "/set");
    }
    set_prominence(entity, point, is_control);
    return entity;
}

// For a value that the point's own entity cannot send.
static void add_extra_button(struct maker *maker, const struct point *point, const char *value) {
    char *key = text_format("%s-%s", point->name, value), *title = text_format("%s: %s", point->title, value);
    json_t *entity = add_entity(maker, "button", key, title);
    set_topic(maker, entity, "command_topic", point, "/set");
    set_text(entity, "payload_press", value);
    set_prominence(entity, point, true);
    free(title);
    free(key);
}

static void add_choice(struct maker *maker, const struct point *point, bool is_control) {
    json_t *options = json_array();
    for (size_t i = 0; i < point->label_count; i++) {
        if (!is_control || rules_ever_writable(point, point->labels[i].code)) {
            json_array_append_new(options, json_string(point->labels[i].name));
        }
    }
    char *list = json_dumps(options, JSON_COMPACT), *template = text_format(CHOICE_TEMPLATE, list);
    json_t *entity = add_point_entity(maker, point, is_control ? "select" : "sensor", is_control, template);
    set_text(entity, "device_class", is_control ? NULL : "enum");
    json_object_set_new(entity, "options", options);
    free(template);
    free(list);
}

static void add_boolean(struct maker *maker, const struct point *point, bool is_control) {
    json_t *entity =
        add_point_entity(maker, point, is_control ? "switch" : "binary_sensor", is_control, BOOLEAN_TEMPLATE);
    set_text(entity, "payload_on", "true");
    set_text(entity, "payload_off", "false");
    set_text(entity, "device_class", is_control ? NULL : class_of_boolean(point));
}

static void add_text(struct maker *maker, const struct point *point, bool is_control) {
    if (point->format != FORMAT_CLOCK) {
        add_point_entity(maker, point, is_control ? "text" : "sensor", is_control, TEXT_TEMPLATE);
        return;
    }
    // Each reading of a clock would be a line in the logbook.
    json_t *entity = add_point_entity(maker, point, "sensor", false, TEXT_TEMPLATE);
    json_object_set_new(entity, "enabled_by_default", json_false());
    if (is_control) {
        add_extra_button(maker, point, "now");
    }
}

static void set_limits(json_t *entity, const char *const keys[3], struct limits limits) {
    set_number(entity, keys[0], fmax(limits.min, -1e15));
    set_number(entity, keys[1], fmin(limits.max, 1e15));
    set_number(entity, keys[2], fmax(limits.step, SMALLEST_STEP));
}

static void add_number(struct maker *maker, uint32_t index, bool is_control) {
    const struct point *point = &maker->device->profile->points[index];
    struct view view = rules_view(&maker->image, index);
    struct reading reading;
    device_get_reading(maker->device, index, &reading);
    const char *unit = class_spell_unit(reading.unit ? reading.unit : view.unit);
    const char *class = class_of_number(point, unit);

    json_t *entity =
        add_point_entity(maker, point, is_control ? "number" : "sensor", is_control, NUMBER_TEMPLATE);
    set_text(entity, "unit_of_measurement", unit);
    set_text(entity, "device_class", class);
    if (is_control) {
        set_limits(entity, (const char *const[]){"min", "max", "step"}, codec_limits(point, &view));
        set_text(entity, "mode", "box"); // a slider writes at a slip of the finger
        for (size_t i = 0; i < point->label_count; i++) {
            if (rules_ever_writable(point, point->labels[i].code)) {
                add_extra_button(maker, point, point->labels[i].name);
            }
        }
        return;
    }
    set_text(entity, "state_class", class_of_state(point, class));
    if (codec_has_code(point)) {
        json_object_set_new(entity, "suggested_display_precision", json_integer(view.decimals));
    }
}

// Points that need confirmation cannot be written this way.
static bool can_control(const struct device *device, uint32_t index) {
    const struct point *point = &device->profile->points[index];
    return device->point_flags[index] & POINT_WRITABLE && !point->confirm &&
           point->changes == CHANGES_NOTHING;
}

static enum quality quality_of(const struct device *device, uint32_t point) {
    struct reading reading;
    device_get_reading(device, point, &reading);
    return reading.quality;
}

static bool is_polled(const struct device *device, uint32_t point) {
    return !(device->point_flags[point] & POINT_EXCLUDED) &&
           device->profile->points[point].poll != POLL_DEMAND;
}

bool entities_await_point(const struct device *device, uint32_t point) {
    return is_polled(device, point) && quality_of(device, point) == QUALITY_PENDING;
}

static bool has_entity(const struct device *device, uint32_t point) {
    enum quality quality = quality_of(device, point);
    if (device->profile->points[point].access == ACCESS_COMMAND) {
        return !(device->point_flags[point] & POINT_EXCLUDED) && can_control(device, point) &&
               quality != QUALITY_UNSUPPORTED;
    }
    return is_polled(device, point) && quality != QUALITY_PENDING && quality != QUALITY_UNSUPPORTED;
}

static void add_point(struct maker *maker, uint32_t index) {
    const struct point *point = &maker->device->profile->points[index];
    bool is_control = can_control(maker->device, index);
    if (point->is_trigger) {
        set_text(add_point_entity(maker, point, "button", true, NULL), "payload_press", "true");
    } else if (point->is_enum) {
        add_choice(maker, point, is_control);
    } else if (point->type == TYPE_BOOL) {
        add_boolean(maker, point, is_control);
    } else if (point->type == TYPE_STRING || point->format != FORMAT_NONE) {
        add_text(maker, point, is_control);
    } else {
        add_number(maker, index, is_control);
    }
}

static void set_modes(const struct maker *maker, json_t *entity, const struct thermostat *thermostat) {
    const struct device *device = maker->device;
    const char *modes[THERMOSTAT_MODE_LIMIT];
    size_t count = thermostat_modes(thermostat, modes);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, json_string(modes[i]));
    }
    json_object_set_new(entity, "modes", list);
    struct topic state = topic_of_thermostat(maker->topics, device->name, thermostat->name, "");
    set_text(entity, "mode_state_topic", state.text);
    set_text(entity, "mode_state_template", "{{ value_json.mode }}");
    set_text(entity, "action_topic", state.text);
    set_text(entity, "action_template", "{{ value_json.action }}");
    if ((thermostat->power != NO_POINT && can_control(device, thermostat->power)) ||
        (thermostat->mode != NO_POINT && can_control(device, thermostat->mode))) {
        set_text(entity, "mode_command_topic",
                 topic_of_thermostat(maker->topics, device->name, thermostat->name, "/set").text);
    }
}

static void add_climate(struct maker *maker, const struct thermostat *thermostat) {
    const struct point *points = maker->device->profile->points, *setpoint = &points[thermostat->setpoint];
    char *key = text_format("%s-thermostat", thermostat->name);
    json_t *entity = add_entity(maker, "climate", key, thermostat->title);
    free(key);
    set_topic(maker, entity, "current_temperature_topic", &points[thermostat->temperature], "");
    set_text(entity, "current_temperature_template", NUMBER_TEMPLATE);
    set_topic(maker, entity, "temperature_state_topic", setpoint, "");
    set_text(entity, "temperature_state_template", NUMBER_TEMPLATE);
    if (can_control(maker->device, thermostat->setpoint)) {
        set_topic(maker, entity, "temperature_command_topic", setpoint, "/set");
    }
    struct view view = rules_view(&maker->image, thermostat->setpoint);
    set_limits(entity, (const char *const[]){"min_temp", "max_temp", "temp_step"},
               codec_limits(setpoint, &view));
    set_text(entity, "temperature_unit", view.unit && strcmp(view.unit, "°F") == 0 ? "F" : "C");
    set_modes(maker, entity, thermostat);
}

json_t *entities_describe(const struct topics *topics, const struct device *device) {
    const struct profile *profile = device->profile;
    struct maker maker = {.topics = topics, .device = device, .components = json_object()};
    views_init_image(&maker.image, device);
    for (size_t i = 0; i < profile->thermostat_count; i++) {
        const struct thermostat *thermostat = &profile->thermostats[i];
        if (has_entity(device, thermostat->temperature) && has_entity(device, thermostat->setpoint)) {
            add_climate(&maker, thermostat);
        }
    }
    for (uint32_t i = 0; i < profile->point_count; i++) {
        if (has_entity(device, i)) {
            add_point(&maker, i);
        }
    }
    image_release(&maker.image);
    return maker.components;
}

bool entities_await(const struct device *device, const char *key) {
    char name[256];
    size_t length = strcspn(key, "-");
    text_print(name, sizeof name, "%.*s", (int)length, key);
    const struct thermostat *thermostat = thermostat_find(device->profile, name);
    if (thermostat && strcmp(key + length, "-thermostat") == 0) {
        return entities_await_point(device, thermostat->temperature) ||
               entities_await_point(device, thermostat->setpoint);
    }
    uint32_t point = profile_find(device->profile, name);
    return point != NO_POINT && entities_await_point(device, point);
}
