// Dates of the Gregorian calendar, without a zone. time_t would end in 2038 on 32-bit hosts.
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct date {
    int year, month, day, hour, minute, second;
};

bool date_exists(const struct date *date);
// Seconds from 1970.
int64_t date_to_seconds(const struct date *date);
struct date date_from_seconds(int64_t seconds);
// Sunday is 0.
int date_weekday(const struct date *date);
// 02:00-02:59 on the last Sunday of March.
bool date_is_skipped_by_summer_time(const struct date *date);
// "2026-01-31", and if `with_time`, then "T13:45" or "T13:45:10". A space may stand for the T.
bool date_parse(const char *text, bool with_time, struct date *date);
