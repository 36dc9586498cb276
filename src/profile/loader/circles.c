#include "profile/loader/circles.h"

enum {
    CHAIN_LIMIT = 16
};

struct descent {
    struct loader *loader;
    uint8_t *heights; // one a point: the points in the longest chain that starts with it; 0 until known
    uint32_t chain[CHAIN_LIMIT];
    size_t depth;
};

static bool report_circle(const struct descent *descent, size_t start) {
    struct loader *loader = descent->loader;
    struct buffer names = {0};
    for (size_t i = start; i < descent->depth; i++) {
        buffer_print(&names, "%s needs ", loader->points[descent->chain[i]].name);
    }
    problems_add(loader->problems, loader->places[descent->chain[start]],
                 "points depend on each other in a circle (%s%s); remove one of the conditions",
                 buffer_text(&names), loader->points[descent->chain[start]].name);
    buffer_release(&names);
    return false;
}

static bool descend(struct descent *descent, uint32_t index) {
    struct loader *loader = descent->loader;
    for (size_t i = 0; i < descent->depth; i++) {
        if (descent->chain[i] == index) {
            return report_circle(descent, i);
        }
    }
    if (descent->depth + (descent->heights[index] ? descent->heights[index] : 1) > CHAIN_LIMIT) {
        return loader_fail(loader, loader->places[descent->chain[0]],
                           "%s heads a chain of more than %d points that depend on each other; shorten it",
                           loader->points[descent->chain[0]].name, CHAIN_LIMIT);
    }
    if (descent->heights[index]) {
        return true;
    }
    struct point_list needs = loader->points[index].read_needs;
    uint8_t below = 0;
    descent->chain[descent->depth++] = index;
    for (size_t i = 0; i < needs.count; i++) {
        if (!descend(descent, needs.items[i])) {
            return false;
        }
        below = descent->heights[needs.items[i]] > below ? descent->heights[needs.items[i]] : below;
    }
    descent->depth--;
    descent->heights[index] = below + 1;
    return true;
}

void circles_check(struct loader *loader) {
    size_t count = loader->profile->point_count;
    struct descent descent = {.loader = loader,
                              .heights = arena_alloc(&loader->scratch, count, sizeof(uint8_t))};
    for (uint32_t i = 0; i < count; i++) {
        if (!descend(&descent, i)) {
            return;
        }
    }
}
