// What a device holds now, beside what its profile says of each point.
#pragma once

#include "modgatectl/client.h"

struct survey {
    struct client *client;
    const char *device;
    json_t *summary, *profile; // the daemon's answers
    json_t *points;            // the profile's, by name
    json_t *writable;          // the set of those that the configuration lets be written
    json_t *readings;          // fresh, by name; one that the configuration leaves out has none
};

// False with the client's failure set. Release the survey whatever the result.
bool survey_open(struct survey *survey, struct client *client, const char *device);
void survey_release(struct survey *survey);

bool survey_is_setting(const struct survey *survey, const char *point);
// Reads the points in the array `names` from the device. `activity` heads the line of progress.
bool survey_read(struct survey *survey, const json_t *names, const char *activity);
// As last polled; "" if it is unknown.
const char *survey_model(const struct survey *survey);
// Why the point has no value now, or NULL if it has one.
const char *survey_why_unread(const struct survey *survey, const char *point);
bool survey_lacks(const struct survey *survey, const char *point);
