#include "modgate-sim/setup.h"

#include "base/suggest.h"
#include "modgate-sim/lock.h"
#include "profile/calendar.h"
#include "profile/codec.h"

#include <math.h>
#include <string.h>

enum {
    FOLLOW_LIMIT = 16
};

// For a point without a default: 0 if it can be that, and else something that it can be.
static void value_invent(struct unit *unit, uint32_t index, struct instant now) {
    const struct point *point = &unit->profile->points[index];
    uint16_t *words = image_words(&unit->image, index);
    struct error ignored;
    if (point->has_default) {
        return;
    }
    if (point->fields) {
        calendar_put(point, (int64_t)calendar_local_seconds(now.wall), words);
    } else if (point->type == TYPE_STRING) {
        struct value name = {.kind = VALUE_TEXT};
        text_print(name.text, 2 * (size_t)point->count + 1, "%s", unit->profile->name);
        codec_encode(point, &point->view, &name, now.wall, words, &ignored);
    } else if (point->counter && !isnan(point->typical_low)) {
        unit_put_number(unit, index, point->typical_low);
    } else if (point->access == ACCESS_COMMAND || codec_check(point, &point->view, words, &ignored)) {
        return;
    } else if (point->is_enum && point->label_count) {
        codec_put_code(point, point->labels[0].code, words);
    } else {
        unit_put_number(unit, index, 0);
    }
}

static void default_restore(struct unit *unit, uint32_t index) {
    const struct point *point = &unit->profile->points[index];
    struct value value;
    if (point->has_default) {
        point_copy(point, point->default_words, image_words(&unit->image, index));
    }
    bool counts = point->counter && image_decode(&unit->image, index, &value);
    unit->states[index] = (struct point_state){.base = counts ? value.number : 0};
}

void setup_defaults(struct unit *unit, bool settings_only, struct instant now) {
    const struct profile *profile = unit->profile;
    for (uint32_t i = 0; i < profile->point_count; i++) {
        if (!settings_only || profile->points[i].access != ACCESS_RO) {
            point_clear(&profile->points[i], image_words(&unit->image, i));
            value_invent(unit, i, now);
        }
    }
    // Points may share a register, so the profile's own defaults come last.
    for (uint32_t i = 0; i < profile->point_count; i++) {
        if (!settings_only || profile->points[i].access != ACCESS_RO) {
            default_restore(unit, i);
        }
    }
    unit_connect(unit, unit->profile->unit_id, unit->profile->line);
    unit->moves_at = 0;
}

static bool baud_assign(struct unit *unit, const struct value *value, struct error *error) {
    const struct profile *profile = unit->profile;
    bool possible = !profile->baud_count && value->number >= 50 && value->number <= 4000000;
    error_set(error, "give %s", profile->baud_count ? "one of" : "a rate from 50 to 4000000");
    for (size_t i = 0; i < profile->baud_count; i++) {
        possible |= value->number == profile->bauds[i];
        error_set(error, "%s%s %u", error->text, i ? "," : "", (unsigned)profile->bauds[i]);
    }
    if (possible) {
        unit->line.baud = (uint32_t)value->number;
        unit_connect(unit, unit->id, unit->line);
    }
    return possible;
}

static bool name_refuse(const struct profile *profile, const char *name, struct error *error) {
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < profile->point_count; i++) {
        suggestion_offer(&suggestion, profile->points[i].name);
    }
    return suggestion.best ? error_set(error, "there is no such point; did you mean '%s'?", suggestion.best)
                           : error_set(error, "there is no such point in the profile");
}

// Beyond what can be written, a user may want to see a broken sensor.
static bool words_make(const struct unit *unit, uint32_t index, const struct value *value, wall_time now,
                       uint16_t *words, struct error *error) {
    const struct point *point = &unit->profile->points[index];
    struct view view = rules_view(&unit->image, index);
    memcpy(words, image_words(&unit->image, index), point->count * sizeof(*words));
    if (codec_encode(point, &view, value, now, words, error)) {
        return true;
    }
    if (strcmp(value->text, "fault") != 0 || !view.fault_count) {
        return false;
    }
    struct point raw = *point;
    raw.type = TYPE_U64;
    codec_put_code(&raw, (int64_t)view.faults[0], words);
    return true;
}

static bool point_assign(struct unit *unit, uint32_t index, const struct value *value, struct instant now,
                         struct error *error) {
    const struct point *points = unit->profile->points;
    uint16_t words[POINT_REGISTER_LIMIT];
    if (!words_make(unit, index, value, now.wall, words, error)) {
        return false;
    }
    unit_store(unit, index, words, now);
    // A point that follows another would at once fall back to it.
    for (int i = 0; i < FOLLOW_LIMIT && points[index].follows != NO_POINT; i++) {
        uint32_t leader = points[index].follows;
        if (codec_has_code(&points[index]) && codec_has_code(&points[leader])) {
            codec_put_code(&points[leader], image_code(&unit->image, index), words);
        }
        unit_store(unit, leader, words, now);
        index = leader;
    }
    return true;
}

bool setup_assign(struct unit *unit, const char *name, const char *text, struct instant now,
                  struct error *error) {
    static const char unlock[] = "unlock.";
    if (strncmp(name, unlock, strlen(unlock)) == 0) {
        return lock_set_part(unit, name + strlen(unlock), text, error);
    }
    struct value value;
    if (!value_parse(&value, text)) {
        return error_set(error, "the value is longer than %d bytes", VALUE_TEXT_SIZE - 1);
    }
    if (strcmp(name, "line.baud") == 0) {
        return baud_assign(unit, &value, error);
    }
    uint32_t index = profile_find(unit->profile, name);
    return index == NO_POINT ? name_refuse(unit->profile, name, error)
                             : point_assign(unit, index, &value, now, error);
}
