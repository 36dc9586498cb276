#include "profile/loader/points.h"

#include "profile/loader/access.h"
#include "profile/loader/cases.h"
#include "profile/loader/meaning.h"
#include "profile/loader/place.h"
#include "profile/loader/simulation.h"

#include <stdlib.h>
#include <string.h>

static int compare_names(const void *a, const void *b, void *context) {
    const struct point *points = context;
    return strcmp(points[*(const uint32_t *)a].name, points[*(const uint32_t *)b].name);
}

static void sort_by_name(struct loader *loader) {
    struct profile *profile = loader->profile;
    uint32_t *by_name = arena_alloc(&profile->arena, profile->point_count, sizeof(*by_name));
    for (uint32_t i = 0; i < profile->point_count; i++) {
        by_name[i] = i;
    }
    qsort_r(by_name, profile->point_count, sizeof(*by_name), compare_names, loader->points);
    profile->by_name = by_name;
}

// All that needs no other point. False after a mistake.
static bool read_own_keys(struct loader *loader, struct draft *draft, struct point *point) {
    size_t before = loader->problems->count;
    point->name = loader_keep_text(loader, draft->name->text);
    point->group = loader_keep_text(loader, draft->group);
    // A missing template or a misspelt key would be reported again as all that follows from it.
    if (draft->broken) {
        return false;
    }
    place_read(loader, draft, point);
    if (loader->problems->count > before) {
        return false;
    }
    access_read(loader, draft, point);
    bool has_access = loader->problems->count == before;
    meaning_read(loader, draft, point);
    if (has_access) {
        access_read_write_keys(loader, draft, point);
    }
    return loader->problems->count == before;
}

void points_read(struct loader *loader, const struct expansion *expansion) {
    struct profile *profile = loader->profile;
    profile->point_count = expansion->count;
    profile->points = loader->points = arena_alloc(&profile->arena, expansion->count, sizeof(struct point));
    loader->broken = arena_alloc(&loader->scratch, expansion->count, sizeof(bool));
    loader->places = arena_alloc(&loader->scratch, expansion->count, sizeof(struct position));
    size_t index = 0;
    for (struct draft *draft = expansion->first; draft; draft = draft->next, index++) {
        loader->places[index] = draft->name->at;
        loader->broken[index] = !read_own_keys(loader, draft, &loader->points[index]);
    }
    sort_by_name(loader);
    index = 0;
    for (struct draft *draft = expansion->first; draft && !loader->stopped; draft = draft->next, index++) {
        if (!loader->broken[index]) {
            cases_read(loader, draft, &loader->points[index]);
            simulation_read(loader, draft, &loader->points[index]);
        }
    }
}
