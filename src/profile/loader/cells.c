#include "profile/loader/cells.h"

#include <stdlib.h>

// That a point covers a register.
struct cover {
    uint32_t place; // table, then address
    uint32_t point;
};

static int cover_compare(const void *left, const void *right) {
    const struct cover *a = left, *b = right;
    if (a->place != b->place) {
        return a->place < b->place ? -1 : 1;
    }
    return (a->point > b->point) - (a->point < b->point);
}

static struct cover *list_covers(struct loader *loader, size_t *count) {
    struct buffer covers = {0};
    for (uint32_t i = 0; i < loader->profile->point_count; i++) {
        const struct point *point = &loader->points[i];
        if (loader->broken[i] || !loader_spend(loader, point->count, loader->places[i])) {
            continue;
        }
        for (uint32_t k = 0; k < point->count; k++) {
            struct cover cover = {((uint32_t)point->table << 16) + point->address + k, i};
            buffer_add(&covers, &cover, sizeof(cover));
        }
    }
    *count = covers.length / sizeof(struct cover);
    struct cover *sorted = arena_copy(&loader->scratch, covers.data, *count, sizeof(*sorted));
    buffer_release(&covers);
    qsort(sorted, *count, sizeof(*sorted), cover_compare);
    return sorted;
}

static void check_sharing(struct loader *loader, const struct cell *cell) {
    const struct point *clearing = NULL;
    for (size_t i = 0; i < cell->points.count && !clearing; i++) {
        const struct point *point = &loader->points[cell->points.items[i]];
        clearing = point->read_clears ? point : NULL;
    }
    for (size_t i = 0; i < cell->points.count && clearing; i++) {
        const struct point *point = &loader->points[cell->points.items[i]];
        if (!point->read_clears && point->access != ACCESS_COMMAND) {
            problems_add(loader->problems, loader->places[cell->points.items[i]],
                         "reading %s would clear %s, which shares its register; add read_clears: true, or "
                         "correct the address",
                         point->name, clearing->name);
        }
    }
}

void cells_derive(struct loader *loader) {
    struct profile *profile = loader->profile;
    size_t count = 0, distinct = 0;
    const struct cover *covers = list_covers(loader, &count);
    for (size_t i = 0; i < count; i++) {
        distinct += i == 0 || covers[i].place != covers[i - 1].place;
    }
    struct cell *cells = arena_alloc(&profile->arena, distinct, sizeof(*cells));
    uint32_t *points = arena_alloc(&profile->arena, count, sizeof(*points));
    for (size_t i = 0; i < count; i++) {
        struct point *point = &loader->points[covers[i].point];
        if (i == 0 || covers[i].place != covers[i - 1].place) {
            cells[profile->cell_count++] =
                (struct cell){point->table, (uint16_t)covers[i].place, {&points[i], 0}};
        }
        struct cell *cell = &cells[profile->cell_count - 1];
        points[i] = covers[i].point;
        cell->points.count++;
        if (cell->address == point->address) {
            point->cell = (uint32_t)profile->cell_count - 1;
        }
    }
    profile->cells = cells;
    for (size_t i = 0; i < distinct; i++) {
        check_sharing(loader, &cells[i]);
    }
}
