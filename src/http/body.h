// The JSON bodies of writes. Pure.
#pragma once

#include "base/error.h"
#include "profile/value.h"

enum body_shape {
    BODY_VALUE,        // {"value": …, "confirm": …, "dry_run": …}
    BODY_VALUES,       // {"values": {POINT: …}, "confirm": …, "dry_run": …}
    BODY_CONFIRMATION, // {"confirm": …}, or nothing
};

enum body_verdict {
    BODY_OK,
    BODY_MALFORMED,
    BODY_INVALID_VALUE // well-formed, with a value that no point can take
};

struct body_item {
    char *point; // NULL for BODY_VALUE
    struct value value;
};

struct body {
    struct body_item *items; // in the client's order
    size_t count;
    bool confirm, dry_run;
};

// Release the body whatever the verdict.
enum body_verdict body_parse(struct body *body, enum body_shape shape, const struct buffer *text,
                             struct error *error);
void body_release(struct body *body);
