// How a point's type and format decide what its values look like.
#pragma once

#include "profile/profile.h"

enum shape {
    SHAPE_INTEGER,
    SHAPE_REAL,
    SHAPE_BOOLEAN,
    SHAPE_ENUM,
    SHAPE_DAYTIME,
    SHAPE_CALENDAR,
    SHAPE_TEXT
};

static inline enum shape shape_of(const struct point *point) {
    switch (point->format) {
    case FORMAT_MINUTES:
    case FORMAT_HHMM:
    case FORMAT_HALF_HOURS:
        return SHAPE_DAYTIME;
    case FORMAT_CLOCK:
    case FORMAT_DATE:
        return SHAPE_CALENDAR;
    case FORMAT_IPV4:
    case FORMAT_VERSION:
    case FORMAT_PATTERN:
        return SHAPE_TEXT;
    case FORMAT_NONE:
        break;
    }
    if (point->type == TYPE_STRING) {
        return SHAPE_TEXT;
    }
    if (point->type == TYPE_F32 || point->type == TYPE_F64) {
        return SHAPE_REAL;
    }
    return point->is_enum ? SHAPE_ENUM : point->type == TYPE_BOOL ? SHAPE_BOOLEAN : SHAPE_INTEGER;
}
