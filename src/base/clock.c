#include "base/clock.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/timex.h>

static int64_t clock_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

mono_time clock_mono(void) {
    return clock_read(CLOCK_MONOTONIC);
}

wall_time clock_wall(void) {
    return clock_read(CLOCK_REALTIME);
}

struct instant clock_now(void) {
    return (struct instant){clock_mono(), clock_wall()};
}

bool clock_is_synchronised(void) {
    // The test of timedatectl. STA_UNSYNC would not do: time services also set it to keep the kernel off the
    // RTC.
    struct timex state = {0};
    return adjtimex(&state) >= 0 && state.maxerror < 16 * SECOND / MICROSECOND;
}

static char *put_digits(char *out, int number, int width, char after) {
    for (int i = width - 1; i >= 0; i--) {
        out[i] = (char)('0' + number % 10);
        number /= 10;
    }
    out[width] = after;
    return out + width + 1;
}

void wall_time_format(wall_time time, char out[TIME_TEXT_SIZE]) {
    time = time_max(time, 0);
    time_t seconds = (time_t)(time / SECOND);
    struct tm utc;
    gmtime_r(&seconds, &utc);
    out = put_digits(out, utc.tm_year + 1900, 4, '-');
    out = put_digits(out, utc.tm_mon + 1, 2, '-');
    out = put_digits(out, utc.tm_mday, 2, 'T');
    out = put_digits(out, utc.tm_hour, 2, ':');
    out = put_digits(out, utc.tm_min, 2, ':');
    out = put_digits(out, utc.tm_sec, 2, '.');
    *put_digits(out, (int)(time % SECOND / MILLISECOND), 3, 'Z') = '\0';
}

static const struct {
    const char *name;
    duration size;
} units[] = {{"d", DAY}, {"h", HOUR}, {"min", MINUTE}, {"m", MINUTE}, {"s", SECOND}, {"ms", MILLISECOND}};

void duration_format(duration span, char out[TIME_TEXT_SIZE]) {
    size_t unit = 0;
    while (unit + 1 < LENGTH(units) && span < units[unit].size) {
        unit++;
    }
    double amount = (double)span / (double)units[unit].size;
    text_print(out, TIME_TEXT_SIZE, "%g %s", round(amount * 10) / 10, units[unit].name);
}

bool duration_parse(const char *text, duration *span) {
    size_t digits = strspn(text, "0123456789.");
    char *end;
    double amount = strtod(text, &end);
    if (digits == 0 || end != text + digits) {
        return false;
    }
    end += strspn(end, " ");
    for (size_t i = 0; i < LENGTH(units); i++) {
        bool named = strcasecmp(end, units[i].name) == 0 || (amount == 0 && !*end);
        if (named && amount * (double)units[i].size <= 100 * 366 * (double)DAY) {
            *span = llround(amount * (double)units[i].size);
            return true;
        }
    }
    return false;
}

struct timespec duration_to_timespec(duration span) {
    span = time_min(time_max(span, 0), INT32_MAX * SECOND);
    return (struct timespec){.tv_sec = (time_t)(span / SECOND), .tv_nsec = (long)(span % SECOND)};
}
