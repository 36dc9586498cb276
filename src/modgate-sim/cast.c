#include "modgate-sim/cast.h"

#include "modgate-sim/lock.h"
#include "modgate-sim/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

static struct profile *profile_open(const struct profile_path *path, const char *name) {
    struct problems problems = {0};
    const char *dot = strrchr(name, '.');
    struct profile *profile =
        strchr(name, '/') || (dot && strcmp(dot, ".yaml") == 0)
            ? profile_load_file(path, name, &problems)
            : profile_load(path, name, (struct position){.file = "modgate-sim"}, &problems);
    fputs(buffer_text(&problems.text), stderr);
    problems_release(&problems);
    return profile;
}

static bool id_assign(struct unit *unit, const char *text, struct error *error) {
    char *end;
    long id = strtol(text, &end, 10);
    if (*end || id < 1 || id > UINT8_MAX) {
        return error_set(error, "give a unit id from 1 to 255 after the @");
    }
    if (!matcher_accepts(&unit->profile->unit_ids, id)) {
        return error_set(error, "the device cannot have this unit id; see unit_ids in its profile");
    }
    unit_connect(unit, (uint8_t)id, unit->line);
    return true;
}

// Consumes the NAME=VALUE words that come next.
static bool settings_assign(struct unit *unit, char *const **words, struct error *error) {
    for (char *equals; **words && (equals = strchr(**words, '=')); ++*words) {
        char name[ERROR_SIZE / 4];
        text_print(name, sizeof(name), "%.*s", (int)(equals - **words), **words);
        if (!setup_assign(unit, name, equals + 1, clock_now(), error)) {
            return error_prefix(error, "%s", name);
        }
    }
    return lock_check_code(unit, error);
}

static bool unit_seat(struct bus *bus, struct unit *unit, struct error *error) {
    const struct unit *other = bus_find(bus, unit->id);
    if (other) {
        return error_set(error, "%s has unit id %u too; give one of them another, as in %s@ID",
                         other->profile->name, unit->id, unit->profile->name);
    }
    if (bus->unit_count == BUS_UNIT_LIMIT) {
        return error_set(error, "a bus has at most %d units", BUS_UNIT_LIMIT);
    }
    bus->units[bus->unit_count++] = unit;
    return true;
}

static int unit_add(struct bus *bus, const struct profile_path *path, char *const **words) {
    const char *word = *(*words)++, *at = strrchr(word, '@');
    at = at && !strpbrk(at, "/.") ? at : NULL;
    char *name = text_format("%.*s", (int)(at ? (size_t)(at - word) : strlen(word)), word);
    struct profile *profile = profile_open(path, name);
    free(name);
    if (!profile) {
        return EX_CONFIG;
    }
    struct error error;
    struct unit *unit = unit_create(profile, clock_mono());
    setup_defaults(unit, false, clock_now());
    if ((!at || id_assign(unit, at + 1, &error)) && settings_assign(unit, words, &error) &&
        unit_seat(bus, unit, &error)) {
        return EX_OK;
    }
    fprintf(stderr, "modgate-sim: %s: %s\n", word, error.text);
    unit_destroy(unit);
    return EX_USAGE;
}

int cast_build(struct bus *bus, const struct profile_path *path, char *const *words) {
    if (!*words || strchr(*words, '=')) {
        fputs("modgate-sim: name a profile to play, before any NAME=VALUE; see --help\n", stderr);
        return EX_USAGE;
    }
    int status = EX_OK;
    while (*words && status == EX_OK) {
        status = unit_add(bus, path, &words);
    }
    return status;
}
