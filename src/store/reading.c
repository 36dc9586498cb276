#include "store/reading.h"

const char *const quality_names[] = {"pending", "good", "stale", "fault", "unsupported", NULL};

void reading_add_json_members(const struct reading *reading, struct buffer *json) {
    buffer_add_text(json, "\"value\":");
    value_add_json(&reading->value, json);
    buffer_add_text(json, ",\"unit\":");
    if (reading->unit) {
        buffer_add_json_string(json, reading->unit);
    } else {
        buffer_add_text(json, "null");
    }
    buffer_add_text(json, ",\"quality\":\"");
    buffer_add_text(json, quality_names[reading->quality]);
    buffer_add_text(json, "\",\"time\":");
    if (reading->time) {
        char time[TIME_TEXT_SIZE];
        wall_time_format(reading->time, time);
        buffer_add_json_string(json, time);
    } else {
        buffer_add_text(json, "null");
    }
}
