#include "history/query.h"

#include <stdlib.h>

struct history_query *history_query_create(const char *device, const char *point) {
    struct history_query *query = memory_alloc(1, sizeof *query);
    query->device = arena_text(&query->arena, device);
    query->point = arena_text(&query->arena, point);
    return query;
}

void history_query_destroy(struct history_query *query) {
    if (query) {
        arena_release(&query->arena);
        free(query->samples);
        free(query);
    }
}

bool history_can_record(const struct point *point) {
    return point->type != TYPE_STRING && (point->format == FORMAT_NONE || point->format == FORMAT_MINUTES ||
                                          point->format == FORMAT_HHMM || point->format == FORMAT_HALF_HOURS);
}
