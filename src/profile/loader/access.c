#include "profile/loader/access.h"

#include "profile/codec.h"
#include "profile/loader/code.h"

#include <math.h>
#include <string.h>

static void imply_bit_functions(const struct point *point, struct protocol *protocol) {
    protocol->functions[1] |= point->table == TABLE_COIL && point->access != ACCESS_COMMAND;
    protocol->functions[2] |= point->table == TABLE_DISCRETE;
    protocol->functions[5] |= point->table == TABLE_COIL && point->access != ACCESS_RO;
}

static void check_readable(struct loader *loader, const struct draft *draft, const struct point *point) {
    static const uint8_t functions[TABLE_COUNT] = {
        [TABLE_COIL] = 1, [TABLE_DISCRETE] = 2, [TABLE_INPUT] = 4, [TABLE_HOLDING] = 3};
    const struct protocol *protocol = &loader->profile->protocol;
    const char *table = table_names[point->table];
    if (!protocol->functions[functions[point->table]]) {
        problems_add(loader->problems, draft_at(draft, table),
                     "reading the %s table takes function %u; add it to protocol.functions", table,
                     functions[point->table]);
    }
    if (point->count > protocol->max_read) {
        problems_add(loader->problems, draft->name->at,
                     "%s covers %u registers, but protocol.max_read is %u; raise that, or split the point",
                     point->name, point->count, protocol->max_read);
    }
}

static void check_write_function(struct loader *loader, struct position at, const struct point *point) {
    const struct protocol *protocol = &loader->profile->protocol;
    const bool *has = protocol->functions;
    // The parts of other values must arrive together, or the device would act on half of one.
    bool one_by_one = point->count == 1 || point_is_calendar(point) || point->format == FORMAT_IPV4;
    if (point->table == TABLE_COIL ? !has[5] && !has[15] : !has[16] && !(has[6] && one_by_one)) {
        problems_add(loader->problems, at, "writing %s takes function %s; add it to protocol.functions",
                     point->name,
                     point->table == TABLE_COIL ? "5 or 15"
                     : one_by_one               ? "6 or 16"
                                                : "16");
    } else if (has[16] && point->count > protocol->max_write) {
        problems_add(loader->problems, at,
                     "%s covers %u registers, but protocol.max_write is %u; raise that, or split the point",
                     point->name, point->count, protocol->max_write);
    }
}

// Why the point cannot have its access, as words that follow the key; or NULL.
static const char *access_objection(const struct point *point) {
    if (point->access == ACCESS_RO) {
        return NULL;
    }
    if (point->table == TABLE_INPUT || point->table == TABLE_DISCRETE) {
        return "must be ro: Modbus writes only coils and holding registers";
    }
    if (point->format == FORMAT_PATTERN) {
        return "must be ro: a pattern cannot be written";
    }
    return point->access == ACCESS_RW && point->read_clears
               ? "cannot be rw: reading the write back would clear the point; use command"
               : NULL;
}

void access_read(struct loader *loader, struct draft *draft, struct point *point) {
    const struct node *keys = draft->keys;
    point->access = loader_choice(loader, keys, "access", access_names, ACCESS_RO);
    point->read_clears = loader_flag(loader, keys, "read_clears", false);
    point->read_alone = loader_flag(loader, keys, "read_alone", false);
    point->poll = loader_choice(loader, keys, "poll", poll_names, POLL_LIVE);
    const char *objection = access_objection(point);
    if (objection) {
        draft_exclude(loader, draft, "access", objection);
        point->access = ACCESS_RO;
    }
    if (point->access == ACCESS_COMMAND || point->read_clears) {
        const char *why = "does not suit a command or a point that a read clears, as neither is polled";
        if (point->poll != POLL_DEMAND) {
            draft_exclude(loader, draft, "poll", why);
        }
        draft_exclude(loader, draft, "identity", why);
        point->poll = POLL_DEMAND;
    }
    point->identity = loader_flag(loader, keys, "identity", false);
    if (loader->implies_bit_functions) {
        imply_bit_functions(point, &loader->profile->protocol);
    }
    if (point->access != ACCESS_COMMAND) {
        check_readable(loader, draft, point);
    } else if (point->bit_count > 0) {
        problems_add(
            loader->problems, draft_at(draft, "bits"),
            "a command is never read, so a write cannot keep the other bits; replace bits with sends");
    }
    if (point->access != ACCESS_RO) {
        check_write_function(loader, draft_at(draft, "access"), point);
    }
}

static void read_trigger(struct loader *loader, struct draft *draft, struct point *point) {
    if (point->access != ACCESS_COMMAND || !codec_has_code(point)) {
        draft_exclude(loader, draft, "sends", "needs access: command, on a coil or a whole number");
    }
    const struct node *sends = draft_get(draft, "sends");
    struct code_range limits = code_limits(point);
    if (sends && point->type == TYPE_BOOL) {
        point->is_trigger = code_read(loader, point, sends, ROUND_NEVER, &point->sends);
    } else {
        point->is_trigger =
            read_integer(sends, "sends", limits.low, limits.high, &point->sends, loader->problems);
    }
}

static void check_parity(struct loader *loader, const struct draft *draft, const struct point *point) {
    bool named = point->is_enum;
    for (size_t i = 0; i < point->label_count; i++) {
        const char *name = point->labels[i].name;
        named = named && (strcmp(name, "none") == 0 || strcmp(name, "even") == 0 || strcmp(name, "odd") == 0);
    }
    if (!named) {
        problems_add(loader->problems, draft_at(draft, "changes"),
                     "a parity needs an enum whose labels are none, even and odd");
    }
}

static void read_consequences(struct loader *loader, const struct draft *draft, struct point *point) {
    static const char *const phrases[] = {
        [CHANGES_UNIT_ID] = "changes the device's unit id",
        [CHANGES_BAUD] = "changes the device's baud rate",
        [CHANGES_PARITY] = "changes the device's parity",
        [CHANGES_STOP_BITS] = "changes the device's stop bits",
        [CHANGES_NETWORK] = "changes the device's network address",
        [CHANGES_EVERYTHING] = "resets all of the device's settings",
    };
    point->changes = loader_choice(loader, draft->keys, "changes", change_names, CHANGES_NOTHING);
    if (point->changes == CHANGES_PARITY) {
        check_parity(loader, draft, point);
    }
    const char *confirm =
        loader_phrase(loader, draft->keys, "confirm", "what the write can break, such as 'forces the pump'");
    point->confirm = confirm ? confirm : phrases[point->changes];
    point->after_write = loader_text(loader, draft->keys, "after_write", NULL);
}

void access_read_write_keys(struct loader *loader, struct draft *draft, struct point *point) {
    point->zero_below = NAN;
    if (point->access == ACCESS_RO) {
        for (const char *const *key = write_keys; *key; key++) {
            draft_exclude(loader, draft, *key,
                          "has no effect on a read-only point; add access: rw, or remove it");
        }
        return;
    }
    const struct node *keys = draft->keys;
    read_trigger(loader, draft, point);
    read_consequences(loader, draft, point);
    if (!point_is_number(point)) {
        draft_exclude(loader, draft, "zero_below", "needs a number, which this point is not; remove it");
    }
    read_number(draft_get(draft, "zero_below"), "zero_below", &point->zero_below, loader->problems);
    point->is_volatile = loader_flag(loader, keys, "volatile", false);
    point->single_write = loader_flag(loader, keys, "single_write", loader->single_write);
    point->readback_delay = loader_duration(loader, keys, "readback_delay", MINUTE, loader->readback_delay);
    point->backup = loader_flag(loader, keys, "backup", true) && point->access == ACCESS_RW &&
                    point->format != FORMAT_CLOCK && !point->confirm;
    point->needs_unlock = loader_flag(loader, keys, "needs_unlock", false);
}
