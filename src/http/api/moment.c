#include "http/api/moment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAST_SECOND 8e9 // in the year 2223; a time in milliseconds lies beyond it

static bool take_number(const char **text, int digits, const char *before, int *number) {
    if (*before && (!**text || !strchr(before, *(*text)++))) {
        return false;
    }
    for (*number = 0; digits > 0; digits--, (*text)++) {
        if (**text < '0' || **text > '9') {
            return false;
        }
        *number = *number * 10 + (**text - '0');
    }
    return true;
}

static bool take_date(const char **text, int64_t *days) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int year, month, day;
    if (!take_number(text, 4, "", &year) || !take_number(text, 2, "-", &month) ||
        !take_number(text, 2, "-", &day) || month < 1 || month > 12) {
        return false;
    }
    // Not timegm(), whose result may have only 32 bits.
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    *days = 365 * (year - 1970) + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400 - 477 + day - 1;
    for (int i = 1; i < month; i++) {
        *days += lengths[i - 1] + (leap && i == 2);
    }
    return day >= 1 && day <= lengths[month - 1] + (leap && month == 2);
}

// A "+" that was not escaped arrives as a space.
static bool take_zone(const char **text, double *seconds) {
    if (**text == 'Z' || **text == 'z') {
        (*text)++;
        return true;
    }
    int sign = **text == '-' ? -1 : 1, hours, minutes;
    if (!take_number(text, 2, "+- ", &hours) || !take_number(text, 2, ":", &minutes)) {
        return false;
    }
    *seconds -= sign * (hours * 3600 + minutes * 60);
    return hours < 24 && minutes < 60;
}

static bool take_time_of_day(const char **text, double *seconds) {
    int hour, minute, second = 0;
    if (!take_number(text, 2, "Tt ", &hour) || !take_number(text, 2, ":", &minute) ||
        (**text == ':' && !take_number(text, 2, ":", &second))) {
        return false;
    }
    *seconds += hour * 3600 + minute * 60 + second;
    if (**text == '.') {
        *seconds += strtod(*text, NULL);
        *text += 1 + strspn(*text + 1, "0123456789");
    }
    return hour < 24 && minute < 60 && second <= 60 && take_zone(text, seconds);
}

static bool parse_seconds(const char *text, double *seconds) {
    if (*text && !text[strspn(text, "0123456789.")]) {
        char *end;
        *seconds = strtod(text, &end);
        return !*end;
    }
    int64_t days;
    if (!take_date(&text, &days)) {
        return false;
    }
    *seconds = (double)days * 86400;
    return !*text || (take_time_of_day(&text, seconds) && !*text);
}

bool moment_parse(const char *text, wall_time now, wall_time *time) {
    duration ago = 0;
    if (strcmp(text, "now") == 0 || (*text == '-' && duration_parse(text + 1, &ago))) {
        *time = time_max(now - ago, 0);
        return true;
    }
    double seconds;
    if (!parse_seconds(text, &seconds) || seconds > LAST_SECOND) {
        return false;
    }
    *time = llround(fmax(seconds, 0) * 1000) * MILLISECOND;
    return true;
}
