#include "modgatectl/backup/report.h"

#include "modgatectl/backup/quantity.h"
#include "modgatectl/table.h"

static json_t *held_value(const json_t *reading) {
    return json_member_is(reading, "quality", "good") ? quantity_stored(reading) : json_null();
}

// NULL for a setting that was right all along.
static json_t *entry_create(const struct plan *plan, const struct setting *setting, bool foresee) {
    static const char *const results[] = {[STANDING_EQUAL] = "restored",
                                          [STANDING_DIFFERS] = "differs",
                                          [STANDING_FAILED] = "failed",
                                          [STANDING_LEFT_OUT] = "left_out"};
    struct error why;
    enum standing standing = plan_standing(plan, setting, foresee, &why);
    if (standing == STANDING_EQUAL && quantity_equal(setting->wanted, setting->before)) {
        return NULL;
    }
    return json_pack(
        "{ss so so so? sb ss*}", "result", results[standing], "before", held_value(setting->before), "now",
        held_value(json_object_get(plan->survey->readings, setting->name)), "backup",
        quantity_stored(setting->wanted), "written", setting->written, "detail", *why.text ? why.text : NULL);
}

json_t *report_create(const struct plan *plan, bool foresee) {
    json_t *settings = json_object();
    for (size_t i = 0; i < plan->count; i++) {
        json_t *entry = entry_create(plan, &plan->settings[i], foresee);
        if (entry) {
            json_object_set_new(settings, plan->settings[i].name, entry);
        }
    }
    json_t *unchanged = json_count(plan->count - json_object_size(settings));
    return json_pack("{ss so so so}", "device", plan->survey->device, "unchanged", unchanged, "unread",
                     json_count(plan->unread), "settings", settings);
}

size_t report_count(const json_t *report, const char *result) {
    size_t count = 0;
    const char *name;
    json_t *entry;
    json_object_foreach(json_object_get(report, "settings"), name, entry) {
        count += json_member_is(entry, "result", result);
    }
    return count;
}

void report_print(const json_t *report, const char *result, const char *heading) {
    const struct column columns[] = {{heading, false}, {"DEVICE", false}, {"BACKUP", false}, {"WHY", false}};
    struct table table = {.columns = columns, .column_count = LENGTH(columns)};
    const char *name;
    json_t *entry;
    json_object_foreach(json_object_get(report, "settings"), name, entry) {
        if (json_member_is(entry, "result", result)) {
            table_add(&table, STYLE_PLAIN, name);
            table_add(&table, STYLE_DIM, json_member_text(entry, "now"));
            table_add(&table, STYLE_PLAIN, json_member_text(entry, "backup"));
            table_add(&table, STYLE_WARNING, json_member_text(entry, "detail"));
        }
    }
    bool any = table.count > 0;
    table_finish(&table);
    fputs(any ? "\n" : "", stdout);
}
