// The settings of a backup, and how each stands on the device.
#pragma once

#include "base/arena.h"
#include "modgatectl/backup/survey.h"

enum standing {
    STANDING_EQUAL,
    STANDING_DIFFERS,
    STANDING_FAILED,  // it differs, and cannot be written as things are
    STANDING_LEFT_OUT // it is no setting
};

struct setting {
    const char *name;
    const json_t *point; // the profile's, or NULL
    json_t *wanted;      // a quantity; NULL unless the point belongs in a backup
    json_t *before;      // the first reading, or NULL
    const char *refusal; // the daemon's last, or NULL
    unsigned rank;       // higher than that of every setting whose meaning depends on it
    unsigned sendings;   // how often it may have reached the device
    bool written;
};

struct plan {
    struct survey *survey;
    struct arena arena;
    struct setting *settings; // in the profile's order
    size_t count;
    json_t *places;    // each setting's index, by name
    const char *model; // the backup's; "" if it names none
    size_t unread;     // how many settings the backup says that it lacks
};

void plan_init(struct plan *plan, struct survey *survey, size_t capacity);
void plan_release(struct plan *plan);
// Takes over `wanted`.
void plan_add(struct plan *plan, const char *name, json_t *wanted);
// Call it once all are added.
void plan_rank(struct plan *plan);
// Reads them all from the device. False with the client's failure set.
bool plan_read(struct plan *plan, const char *activity);

// Whether the device was last seen to hold another value.
bool plan_differs(const struct plan *plan, const struct setting *setting);
// Why it must not be written now. False if it may be.
bool plan_obstacle(const struct plan *plan, const struct setting *setting, struct error *why);
// Before anything is written, with `foresee`: an obstacle that an earlier write may remove does not count.
enum standing plan_standing(const struct plan *plan, const struct setting *setting, bool foresee,
                            struct error *why);
