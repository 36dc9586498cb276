// Values as a profile writes them, turned into a point's codes.
#pragma once

#include "profile/loader/loader.h"

enum rounding {
    ROUND_NEVER, // the value must be that of a code
    ROUND_UP,
    ROUND_DOWN
};

bool point_is_time_of_day(const struct point *point);
bool point_is_calendar(const struct point *point);
// Whether its values are plain numbers, apart from any special labels.
bool point_is_number(const struct point *point);
// All codes that the point's bits can hold.
struct code_range code_limits(const struct point *point);

// "06:30", up to "24:00".
bool code_read_minutes(struct loader *loader, const struct node *node, const char *what, double *minutes);
// The code of a label, a boolean, a time of day, a version or a number. Only an exact one is within limits.
bool code_read(struct loader *loader, const struct point *point, const struct node *node,
               enum rounding rounding, int64_t *code);
