#include "profile/codec/date.h"

#include <string.h>

enum {
    SECONDS_A_DAY = 24 * 60 * 60
};

static int month_length(int year, int month) {
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return lengths[month - 1] + (month == 2 && is_leap);
}

bool date_exists(const struct date *date) {
    return date->year >= 1 && date->year <= 9999 && date->month >= 1 && date->month <= 12 && date->day >= 1 &&
           date->day <= month_length(date->year, date->month) && date->hour < 24 && date->minute < 60 &&
           date->second < 60;
}

static int days_before_year(int year) {
    int past = year - 1;
    return past * 365 + past / 4 - past / 100 + past / 400;
}

// From 1 January of the year 1, a Monday.
static int day_number(const struct date *date) {
    int days = days_before_year(date->year) + date->day - 1;
    for (int month = 1; month < date->month; month++) {
        days += month_length(date->year, month);
    }
    return days;
}

int64_t date_to_seconds(const struct date *date) {
    int64_t days = day_number(date) - days_before_year(1970);
    return days * SECONDS_A_DAY + date->hour * 3600 + date->minute * 60 + date->second;
}

struct date date_from_seconds(int64_t seconds) {
    seconds += (int64_t)days_before_year(1970) * SECONDS_A_DAY;
    int days = (int)(seconds / SECONDS_A_DAY), rest = (int)(seconds % SECONDS_A_DAY);
    struct date date = {days / 366 + 1, 1, 1, rest / 3600, rest / 60 % 60, rest % 60};
    while (days_before_year(date.year + 1) <= days) {
        date.year++;
    }
    date.day += days - days_before_year(date.year);
    for (; date.day > month_length(date.year, date.month); date.month++) {
        date.day -= month_length(date.year, date.month);
    }
    return date;
}

int date_weekday(const struct date *date) {
    return (day_number(date) + 1) % 7;
}

bool date_is_skipped_by_summer_time(const struct date *date) {
    return date->month == 3 && date->day >= 25 && date->hour == 2 && date_weekday(date) == 0;
}

static bool take_digits(const char **text, int count, int *number) {
    for (*number = 0; count > 0 && **text >= '0' && **text <= '9'; count--) {
        *number = *number * 10 + *(*text)++ - '0';
    }
    return count == 0;
}

static bool take_part(const char **text, const char *separators, int *number) {
    return **text && strchr(separators, *(*text)++) && take_digits(text, 2, number);
}

bool date_parse(const char *text, bool with_time, struct date *date) {
    *date = (struct date){0};
    bool parsed = take_digits(&text, 4, &date->year) && take_part(&text, "-", &date->month) &&
                  take_part(&text, "-", &date->day);
    if (parsed && with_time) {
        parsed = take_part(&text, "T ", &date->hour) && take_part(&text, ":", &date->minute) &&
                 (!*text || take_part(&text, ":", &date->second));
    }
    return parsed && !*text;
}
