// The state of one load, and the tools that all its steps share.
#pragma once

#include "base/yaml/read.h"
#include "profile/profile.h"

// Starts zeroed but for `profile` and `problems`.
struct loader {
    struct profile *profile;
    struct problems *problems;
    struct arena scratch;    // the YAML trees, and all else that the profile does not keep
    struct point *points;    // the profile's, while they can still change
    bool *broken;            // one a point: it has a mistake, so what refers to it is not checked
    struct position *places; // one a point: where its name stands
    void *kept;              // search tree of the blocks in the profile's arena
    bool single_write;       // the protocol's defaults for the points
    duration readback_delay;
    bool implies_bit_functions; // `functions` speaks of registers only
    size_t effort, offers;
    bool stopped; // a limit was passed
};

// Releases all but the profile.
void loader_release(struct loader *loader);

// Always false, so that a failing function can end in `return loader_fail(...)`.
#define loader_fail(loader, at, ...) (problems_add((loader)->problems, (at), __VA_ARGS__), loader_false())

static inline bool loader_false(void) {
    return false;
}

// Counts work that a small file can multiply, in units of about one YAML node. False once there is too much.
bool loader_spend(struct loader *loader, size_t effort, struct position at);

// Whether there is time to search so many names for a suggestion: a repeat can make a mistake many times.
bool loader_may_suggest(struct loader *loader, size_t candidates);

// A copy in the profile. Equal blocks share one copy, which keeps repeated groups small. NULL if empty.
const void *loader_keep(struct loader *loader, const void *block, size_t count, size_t size);
const char *loader_keep_text(struct loader *loader, const char *text);

// The value of a key that `map` must have; NULL, and a problem, if it lacks it.
const struct node *loader_require(struct loader *loader, const struct node *map, const char *what,
                                  const char *key);

// Each gives the value of `key` in `map`, or the default if it is absent or wrong.
const char *loader_text(struct loader *loader, const struct node *map, const char *key,
                        const char *otherwise);
bool loader_flag(struct loader *loader, const struct node *map, const char *key, bool otherwise);
int loader_choice(struct loader *loader, const struct node *map, const char *key, const char *const *choices,
                  int otherwise);
int loader_integer(struct loader *loader, const struct node *map, const char *key, int min, int max,
                   int otherwise);
duration loader_duration(struct loader *loader, const struct node *map, const char *key, duration max,
                         duration otherwise);

// Text that says `purpose`, or NULL. A flag is refused, as `locked: false` would lock.
const char *loader_phrase(struct loader *loader, const struct node *map, const char *key,
                          const char *purpose);
// "6" or "12-13".
bool loader_range(struct loader *loader, const struct node *node, const char *what, struct code_range limits,
                  struct code_range *range);
// The wire address of the first of `count` registers. `shift` is what repeats add.
bool loader_address(struct loader *loader, const struct node *node, int64_t shift, unsigned count,
                    uint16_t *address);
// Whether the node is a snake_case name.
bool loader_check_name(struct loader *loader, const struct node *node, const char *what);
// The point that the node names; NO_POINT for a NULL node, an unknown name or a broken point.
uint32_t loader_point(struct loader *loader, const struct node *name);
// Likewise, for a point that modgate will read on its own account.
uint32_t loader_readable_point(struct loader *loader, const struct node *name, const char *what);
