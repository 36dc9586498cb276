#include "modgatectl/backup/load.h"

#include "base/yaml/read.h"
#include "modgatectl/backup/quantity.h"
#include "modgatectl/backup/sheet.h"

#include <string.h>

// The version comes before all else, since a newer file may differ in any way.
static bool version_suits(const struct node *root, struct problems *problems) {
    const struct node *node = node_get(root, "modgate_backup");
    int64_t version = 0;
    if (!node) {
        problems_add(
            problems, root->at,
            "this is no backup, as it lacks the key modgate_backup; make one with modgatectl backup");
        return false;
    }
    if (read_integer(node, "modgate_backup", 1, INT64_MAX, &version, problems) && version > BACKUP_VERSION) {
        problems_add(problems, node->at,
                     "this backup has format version %s, and modgatectl " MODGATE_VERSION
                     " reads up to version %d; upgrade modgate",
                     node->text, BACKUP_VERSION);
    }
    return problems->count == 0;
}

static bool head_suits(const struct node *root, const struct survey *survey, struct problems *problems) {
    static const char *const keys[] = {"modgate_backup", "profile", "device",   "model", "time",
                                       "settings",       "unread",  "complete", NULL};
    const char *profile = NULL, *own = json_member_text(survey->summary, "profile");
    const struct node *named = node_get(root, "profile");
    bool complete = false;
    read_map(root, "a backup", keys, problems);
    if (read_text(named, "profile", &profile, problems) && strcmp(profile, own) != 0) {
        problems_add(problems, named->at, "this backup is for the profile %.100s, but %s has the profile %s",
                     profile, survey->device, own);
    }
    if (!named || !node_get(root, "settings")) {
        problems_add(problems, root->at, "a backup needs the key %s", named ? "settings" : "profile");
    }
    if (!read_flag(node_get(root, "complete"), "complete", &complete, problems)) {
        problems_add(problems, root->keys[root->count - 1]->at,
                     "the file may be cut short, as it does not end in `complete: true`; if you shortened it "
                     "yourself, add that line");
    }
    return problems->count == 0;
}

static void settings_add(struct plan *plan, const struct node *settings, struct problems *problems) {
    json_t *places = json_object(), *point;
    const char *name;
    for (size_t i = 0; i < settings->count; i++) {
        json_object_set_new(places, settings->keys[i]->text, json_integer((json_int_t)i));
    }
    json_object_foreach(plan->survey->points, name, point) {
        const json_t *place = json_object_get(places, name);
        if (place && survey_is_setting(plan->survey, name)) {
            plan_add(plan, name,
                     quantity_read(settings->items[json_integer_value(place)], name, point, problems));
        }
    }
    for (size_t i = 0; i < settings->count; i++) {
        if (!survey_is_setting(plan->survey, settings->keys[i]->text)) {
            plan_add(plan, settings->keys[i]->text, NULL);
        }
    }
    json_decref(places);
    plan_rank(plan);
}

bool plan_load(struct plan *plan, struct survey *survey, const char *path, struct problems *problems) {
    struct arena tree = {0};
    const struct node *root = document_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, &tree, problems);
    const struct node *settings = node_get(root, "settings");
    plan_init(plan, survey, settings ? settings->count : 0);
    if (root && version_suits(root, problems) && head_suits(root, survey, problems) && settings &&
        read_map(settings, "settings", NULL, problems)) {
        const struct node *model = node_get(root, "model"), *unread = node_get(root, "unread");
        plan->model = arena_text(&plan->arena, model ? model->text : "");
        plan->unread = unread ? unread->count : 0;
        settings_add(plan, settings, problems);
    }
    arena_release(&tree);
    return problems->count == 0;
}
