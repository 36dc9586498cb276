#include "engine/trace/meaning.h"

#include "modbus/serve.h"
#include "profile/codec.h"

#include <stdlib.h>

// The registers or bits of a request.
struct reach {
    enum table table;
    uint16_t address, count;
    const uint16_t *list; // their addresses, unless they are consecutive
};

static unsigned address_at(const struct reach *reach, size_t index) {
    return reach->list ? reach->list[index] : reach->address + (unsigned)index;
}

static struct reach reach_of(const struct query *query, const struct profile *profile) {
    if (query->scatter) {
        return (struct reach){query->scatter->table, 0, query->count, query->words};
    }
    struct reach reach = {query->table, query->address, query->count, NULL};
    for (size_t i = 0; profile && !query->writes && i < profile->protocol.fixed_read_count; i++) {
        const struct fixed_read *fixed = &profile->protocol.fixed_reads[i];
        if (fixed->table == reach.table && fixed->returns[0] == reach.address &&
            fixed->count == reach.count) {
            reach.list = fixed->returns;
        }
    }
    return reach;
}

static void describe(struct meaning *meaning, const struct reach *reach, int offset) {
    struct buffer text = {0};
    buffer_print(&text, "%s %s %d", meaning->writes ? "write" : "read", table_names[reach->table],
                 (int)address_at(reach, 0) - offset);
    if (!reach->list && reach->count > 1) {
        buffer_print(&text, "-%d", (int)address_at(reach, reach->count - 1U) - offset);
    }
    for (size_t i = 1; reach->list && i < reach->count; i++) {
        buffer_print(&text, ", %d", (int)address_at(reach, i) - offset);
    }
    text_print(meaning->request, sizeof(meaning->request), "%s", text.data);
    buffer_release(&text);
}

static void store_words(struct image *image, const struct reach *reach, const uint16_t *words) {
    for (size_t i = 0; i < reach->count; i++) {
        const struct cell *cell = profile_cell(image->profile, reach->table, address_at(reach, i));
        if (cell) {
            image->words[cell - image->profile->cells] = words[i];
        }
    }
}

static bool is_whole_from(const struct point *point, const struct reach *reach, size_t index) {
    size_t last = index + point->count - 1;
    return point->address == address_at(reach, index) && last < reach->count &&
           address_at(reach, last) == point->address + point->count - 1U;
}

// Several points may share a register: a command and what is read there, or commands with different codes.
static bool is_meant(const struct meaning *meaning, const struct traced *traced, uint32_t index) {
    const struct point *point = &traced->image.profile->points[index];
    if (traced->device->point_flags[index] & POINT_EXCLUDED || rules_absent(&traced->image, index)) {
        return false;
    }
    if (!meaning->writes) {
        return point->access != ACCESS_COMMAND;
    }
    return point->access != ACCESS_RO &&
           (!point->is_trigger || image_code(&traced->image, index) == point->sends);
}

static void list_points(struct meaning *meaning, const struct traced *traced, const struct reach *reach) {
    const struct profile *profile = traced->image.profile;
    meaning->points = memory_alloc(profile->point_count, sizeof(*meaning->points));
    for (size_t i = 0; i < reach->count; i++) {
        const struct cell *cell = profile_cell(profile, reach->table, address_at(reach, i));
        for (size_t p = 0; cell && p < cell->points.count && meaning->point_count < profile->point_count;
             p++) {
            uint32_t point = cell->points.items[p];
            if (is_whole_from(&profile->points[point], reach, i) && is_meant(meaning, traced, point)) {
                meaning->points[meaning->point_count++] = point;
            }
        }
    }
}

void meaning_find(struct meaning *meaning, struct traced *traced) {
    const struct request *request = &traced->exchange.request;
    const struct profile *profile = traced->device ? traced->device->profile : NULL;
    struct query query;
    bool is_known = query_parse(&query, &request->pdu, request->scatter) == 0;
    *meaning = (struct meaning){.writes = query.writes};
    if (traced->masked || !is_known) {
        text_print(meaning->request, sizeof(meaning->request), "%s",
                   traced->masked ? "unlock" : "a function of unknown meaning");
        return;
    }
    struct reach reach = reach_of(&query, profile);
    describe(meaning, &reach, profile ? profile->protocol.address_offset : 0);
    if (!profile) {
        return;
    }
    reach.table =
        reach.table == TABLE_INPUT && profile->protocol.inputs_are_holding ? TABLE_HOLDING : reach.table;
    meaning->has_values = query.writes || traced->answer.status == ANSWER_OK;
    if (query.writes) {
        store_words(&traced->image, &reach, query.words);
    } else if (meaning->has_values) {
        uint16_t words[READ_BIT_LIMIT];
        reply_words(request, &traced->answer.reply, words);
        store_words(&traced->image, &reach, words);
    }
    list_points(meaning, traced, &reach);
}

void meaning_release(struct meaning *meaning) {
    free(meaning->points);
}
