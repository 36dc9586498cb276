#include "profile/loader/loader.h"

#include "base/suggest.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    EFFORT_LIMIT = 100 * PROFILE_POINT_LIMIT,
    OFFER_LIMIT = 10 * PROFILE_POINT_LIMIT,
    NAME_LIMIT = 80,
};

struct block {
    const void *bytes;
    size_t size;
};

static int block_compare(const void *left, const void *right) {
    const struct block *a = left, *b = right;
    if (a->size != b->size) {
        return a->size < b->size ? -1 : 1;
    }
    return memcmp(a->bytes, b->bytes, a->size);
}

void loader_release(struct loader *loader) {
    tdestroy(loader->kept, free);
    arena_release(&loader->scratch);
}

bool loader_spend(struct loader *loader, size_t effort, struct position at) {
    if (loader->stopped) {
        return false;
    }
    loader->effort += effort;
    loader->stopped = loader->effort > EFFORT_LIMIT;
    return !loader->stopped ||
           loader_fail(loader, at,
                       "the profile grows past the limit of %d parts here; use fewer or shorter repeats",
                       EFFORT_LIMIT);
}

bool loader_may_suggest(struct loader *loader, size_t candidates) {
    bool may = !problems_full(loader->problems) && loader->offers < OFFER_LIMIT;
    loader->offers += may ? candidates : 0;
    return may;
}

const void *loader_keep(struct loader *loader, const void *block, size_t count, size_t size) {
    if (count == 0) {
        return NULL;
    }
    struct block wanted = {block, count * size};
    struct block **found = tfind(&wanted, &loader->kept, block_compare);
    if (found) {
        return (*found)->bytes;
    }
    wanted.bytes = arena_copy(&loader->profile->arena, block, count, size);
    if (!tsearch(memory_copy(&wanted, 1, sizeof(wanted)), &loader->kept, block_compare)) {
        abort();
    }
    return wanted.bytes;
}

const char *loader_keep_text(struct loader *loader, const char *text) {
    return loader_keep(loader, text, strlen(text) + 1, 1);
}

const struct node *loader_require(struct loader *loader, const struct node *map, const char *what,
                                  const char *key) {
    const struct node *value = node_get(map, key);
    if (!value) {
        problems_add(loader->problems, map->at, "%s needs the key '%s'", what, key);
    }
    return value;
}

const char *loader_text(struct loader *loader, const struct node *map, const char *key,
                        const char *otherwise) {
    const char *text = NULL;
    return read_text(node_get(map, key), key, &text, loader->problems) ? loader_keep_text(loader, text)
                                                                       : otherwise;
}

bool loader_flag(struct loader *loader, const struct node *map, const char *key, bool otherwise) {
    read_flag(node_get(map, key), key, &otherwise, loader->problems);
    return otherwise;
}

int loader_choice(struct loader *loader, const struct node *map, const char *key, const char *const *choices,
                  int otherwise) {
    read_choice(node_get(map, key), key, choices, &otherwise, loader->problems);
    return otherwise;
}

int loader_integer(struct loader *loader, const struct node *map, const char *key, int min, int max,
                   int otherwise) {
    int64_t value = otherwise;
    read_integer(node_get(map, key), key, min, max, &value, loader->problems);
    return (int)value;
}

duration loader_duration(struct loader *loader, const struct node *map, const char *key, duration max,
                         duration otherwise) {
    read_duration(node_get(map, key), key, 0, max, &otherwise, loader->problems);
    return otherwise;
}

const char *loader_phrase(struct loader *loader, const struct node *map, const char *key,
                          const char *purpose) {
    static const char *const flags[] = {"true", "false", "yes", "no", "on", "off", ""};
    const char *phrase = loader_text(loader, map, key, NULL);
    for (size_t i = 0; phrase && i < LENGTH(flags); i++) {
        if (strcasecmp(phrase, flags[i]) == 0) {
            problems_add(loader->problems, node_get(map, key)->at,
                         "%s takes words that say %s; write them, or remove the key", key, purpose);
        }
    }
    return phrase;
}

static bool read_range_end(struct loader *loader, const struct node *node, const char *start, size_t length,
                           const char *what, struct code_range limits, int64_t *out) {
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    char *text = memcpy(arena_alloc(&loader->scratch, length + 1, 1), start, length);
    struct node end = *node;
    end.text = text + strspn(text, " ");
    return read_integer(&end, what, limits.low, limits.high, out, loader->problems);
}

bool loader_range(struct loader *loader, const struct node *node, const char *what, struct code_range limits,
                  struct code_range *range) {
    const char *text = node->text, *dash = *text ? strchr(text + 1, '-') : NULL;
    if (!dash) {
        bool read = read_integer(node, what, limits.low, limits.high, &range->low, loader->problems);
        range->high = range->low;
        return read;
    }
    if (!read_range_end(loader, node, text, (size_t)(dash - text), what, limits, &range->low) ||
        !read_range_end(loader, node, dash + 1, strlen(dash + 1), what, limits, &range->high)) {
        return false;
    }
    return range->low <= range->high ||
           loader_fail(loader, node->at, "%s runs backwards; write %" PRId64 "-%" PRId64, what, range->high,
                       range->low);
}

bool loader_address(struct loader *loader, const struct node *node, int64_t shift, unsigned count,
                    uint16_t *address) {
    int64_t written = 0;
    if (!read_integer(node, "the address", 0, INT32_MAX, &written, loader->problems)) {
        return false;
    }
    int64_t first = written + shift + loader->profile->protocol.address_offset, last = first + count - 1;
    if (first < 0 || last > UINT16_MAX) {
        return loader_fail(loader, node->at,
                           "this reaches wire address %" PRId64 ", outside 0-65535; check the address, %s"
                           "and protocol.address_offset",
                           first < 0 ? first : last, shift ? "the stride " : "");
    }
    *address = (uint16_t)first;
    return true;
}

bool loader_check_name(struct loader *loader, const struct node *node, const char *what) {
    const char *name = NULL;
    if (!read_text(node, what, &name, loader->problems)) {
        return false;
    }
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");
    if (name[length] == '<') {
        return loader_fail(loader, node->at, "%s '%s' holds a variable that no repeat around it sets", what,
                           name);
    }
    return (length > 0 && length <= NAME_LIMIT && !name[length]) ||
           loader_fail(loader, node->at, "%s '%s' must be snake_case: 1 to %d of a-z, 0-9 and _", what, name,
                       NAME_LIMIT);
}

uint32_t loader_point(struct loader *loader, const struct node *name) {
    struct suggestion suggestion = {0};
    if (!read_text(name, "a point's name", &suggestion.typed, loader->problems)) {
        return NO_POINT;
    }
    uint32_t index = profile_find(loader->profile, name->text);
    if (index != NO_POINT) {
        return loader->broken[index] ? NO_POINT : index;
    }
    bool searched = loader_may_suggest(loader, loader->profile->point_count);
    for (size_t i = 0; searched && i < loader->profile->point_count; i++) {
        suggestion_offer(&suggestion, loader->points[i].name);
    }
    problems_suggest(loader->problems, name->at, suggestion.best, "there is no point '%s'", name->text);
    return NO_POINT;
}

uint32_t loader_readable_point(struct loader *loader, const struct node *name, const char *what) {
    uint32_t index = loader_point(loader, name);
    const struct point *point = index == NO_POINT ? NULL : &loader->points[index];
    if (point && (point->access == ACCESS_COMMAND || point->read_clears)) {
        problems_add(loader->problems, name->at,
                     "%s cannot use %s, because %s; choose a point that can be read without harm", what,
                     point->name, point->read_clears ? "a read clears it" : "a command is never read");
        return NO_POINT;
    }
    return index;
}
