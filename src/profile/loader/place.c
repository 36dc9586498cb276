#include "profile/loader/place.h"

#include "base/error.h"
#include "profile/loader/code.h"
#include "profile/loader/format.h"

static const struct node *read_table(struct loader *loader, const struct draft *draft, struct point *point) {
    const struct node *address = NULL;
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        const struct node *given = draft_get(draft, table_names[table]);
        if (given && address) {
            problems_add(loader->problems, given->at, "%s has both %s and %s; keep one", point->name,
                         table_names[point->table], table_names[table]);
        } else if (given) {
            address = given;
            point->table = table;
        }
    }
    if (!address) {
        problems_add(loader->problems, draft->name->at,
                     "%s has no address; add one of coil, discrete, input and holding", point->name);
    } else if (point->table == TABLE_INPUT && loader->profile->protocol.inputs_are_holding) {
        problems_add(loader->problems, address->at,
                     "with protocol.inputs_are_holding there is one table of registers; write holding");
    }
    return address;
}

static unsigned type_registers(enum point_type type) {
    switch (type) {
    case TYPE_U32:
    case TYPE_I32:
    case TYPE_F32:
    case TYPE_BCD32:
        return 2;
    case TYPE_U64:
    case TYPE_I64:
    case TYPE_F64:
        return 4;
    default:
        return 1;
    }
}

static void read_single_bit(struct loader *loader, struct draft *draft, struct point *point) {
    static const char *const keys[] = {"type", "order", "count", "bits", "format", "fields", "pattern"};
    if (draft_get(draft, "type") && loader_choice(loader, draft->keys, "type", type_names, -1) == TYPE_BOOL) {
        draft_remove(draft, "type");
    }
    for (size_t i = 0; i < LENGTH(keys); i++) {
        draft_exclude(loader, draft, keys[i], "does not suit a coil or discrete input, which is one bit");
    }
    point->type = draft_get(draft, "enum") ? TYPE_U16 : TYPE_BOOL;
    point->count = 1;
}

static void read_bits(struct loader *loader, struct draft *draft, struct point *point) {
    if (point->type > TYPE_I64 && point->type != TYPE_BOOL) {
        draft_exclude(loader, draft, "bits", "needs an integer type such as u16");
    }
    const struct node *bits = draft_get(draft, "bits");
    struct code_range range = {0}, limits = {0, 16 * (int64_t)point->count - 1};
    if (!bits || !loader_range(loader, bits, "bits", limits, &range)) {
        return;
    }
    point->first_bit = (uint8_t)range.low;
    point->bit_count = (uint8_t)(range.high - range.low + 1);
    if (point->bit_count == 1 && draft_get(draft, "enum")) {
        point->type = point->count == 1 ? TYPE_U16 : point->count == 2 ? TYPE_U32 : TYPE_U64;
    } else if (point->bit_count == 1) {
        point->type = TYPE_BOOL;
    } else if (point->type == TYPE_BOOL) {
        problems_add(loader->problems, bits->at, "a bool is one bit; name one, or remove the type");
    }
}

static void read_registers(struct loader *loader, struct draft *draft, struct point *point) {
    point->type = loader_choice(loader, draft->keys, "type", type_names, TYPE_U16);
    point->order = loader_choice(loader, draft->keys, "order", order_names, ORDER_ABCD);
    if (point->type == TYPE_BOOL && draft_get(draft, "enum")) {
        point->type = TYPE_U16;
    }
    point->count = (uint16_t)type_registers(point->type);
    format_read(loader, draft, point);
    if (point->type == TYPE_STRING && !draft_get(draft, "count")) {
        problems_add(loader->problems, draft_at(draft, "type"),
                     "a string needs a count: its registers, of two characters each");
    }
    int count = loader_integer(loader, draft->keys, "count", 1, POINT_REGISTER_LIMIT, point->count);
    if (point->type == TYPE_STRING || (point->format == FORMAT_PATTERN && count >= point->count) ||
        (point->format == FORMAT_IPV4 && count == 2)) {
        point->count = (uint16_t)count;
    } else if (count != point->count) {
        char why[ERROR_SIZE];
        text_print(why, sizeof(why),
                   "is %d, but its type or format takes %u; remove it, or choose another type", count,
                   point->count);
        draft_exclude(loader, draft, "count", why);
    }
    if (point->format != FORMAT_NONE && !point_is_time_of_day(point)) {
        draft_exclude(loader, draft, "bits", "does not suit this format, which takes whole registers");
    }
    read_bits(loader, draft, point);
}

void place_read(struct loader *loader, struct draft *draft, struct point *point) {
    const struct node *address = read_table(loader, draft, point);
    if (address && table_holds_bits(point->table)) {
        read_single_bit(loader, draft, point);
    } else {
        read_registers(loader, draft, point);
    }
    loader_address(loader, address, draft->shift, point->count, &point->address);
}
