#include "modgatectl/backup/delivery.h"

#include "modgatectl/backup/quantity.h"
#include "modgatectl/points.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    BODY_ROOM = 60 << 10, // of the daemon's 64 KiB
    SENDING_LIMIT = 2,    // a device that undoes a value is not worn out over it
    PROGRESS_LINES = 10   // where no terminal shows a running count
};

struct delivery {
    struct plan *plan;
    struct setting **batch; // what goes into the next call
    size_t batch_count;
    size_t writes;
    bool outdated;                       // something may have reached the device since it was read
    size_t done, remaining, lines_shown; // for the progress
};

static void progress_show(struct delivery *delivery) {
    size_t total = delivery->done + delivery->remaining;
    if (terminal_shows_progress()) {
        terminal_progress("Writing: %zu of %zu", delivery->done, total);
    } else if (total > 0 && delivery->done * PROGRESS_LINES / total > delivery->lines_shown) {
        delivery->lines_shown = delivery->done * PROGRESS_LINES / total;
        terminal_line(stderr, STYLE_PLAIN, "Writing: %zu of %zu", delivery->done, total);
    }
}

static void note_written(struct delivery *delivery, struct setting *setting) {
    delivery->done += !setting->written;
    delivery->remaining -= !setting->written && delivery->remaining > 0;
    delivery->writes++;
    delivery->outdated = true;
    setting->written = true;
    setting->refusal = NULL;
    setting->sendings++;
}

static void note_answer(struct delivery *delivery, struct setting *setting, json_t *reading) {
    json_object_set(delivery->plan->survey->readings, setting->name, reading);
    if (json_member_is(reading, "written", "true")) {
        note_written(delivery, setting);
    }
    if (!quantity_equal(setting->wanted, reading)) {
        setting->refusal = "the device cannot hold exactly this value";
        setting->sendings = SENDING_LIMIT;
    }
    if (*json_member_text(reading, "note")) {
        terminal_line(stderr, STYLE_WARNING, "%s: %s", setting->name, json_member_text(reading, "note"));
    }
}

// Whether the refusal comes from the other values alone, so that it costs nothing to ask again.
static bool may_yield(const json_t *failure) {
    return json_member_is(failure, "code", "invalid_value") || json_member_is(failure, "code", "wrong_state");
}

static void note_refusal(struct delivery *delivery, struct setting *setting, const json_t *failure) {
    const char *detail = json_member_text(failure, "detail");
    size_t length = strlen(setting->name);
    if (strncmp(detail, setting->name, length) == 0 && strncmp(detail + length, ": ", 2) == 0) {
        detail += length + 2;
    }
    setting->refusal = arena_text(&delivery->plan->arena, detail);
    setting->sendings += !may_yield(failure);
    delivery->outdated |= !may_yield(failure);
}

// Leaves in the batch what was neither written nor blamed. A failure that blames none of it blames all.
static void batch_sift(struct delivery *delivery, const json_t *failure, bool is_refusal) {
    json_t *written = json_set_of(json_object_get(failure, "written"));
    bool blames_one = false;
    for (size_t i = 0; i < delivery->batch_count; i++) {
        blames_one |= json_member_is(failure, "point", delivery->batch[i]->name);
    }
    size_t kept = 0;
    for (size_t i = 0; i < delivery->batch_count; i++) {
        struct setting *setting = delivery->batch[i];
        bool blamed = !blames_one || json_member_is(failure, "point", setting->name);
        if (json_object_get(written, setting->name) && !json_member_is(failure, "point", setting->name)) {
            note_written(delivery, setting);
        } else if (blamed && is_refusal) {
            note_refusal(delivery, setting, failure);
        } else {
            delivery->batch[kept++] = setting;
        }
    }
    delivery->batch_count = kept;
    json_decref(written);
}

static bool batch_call(struct delivery *delivery) {
    const struct survey *survey = delivery->plan->survey;
    json_t *values = json_object();
    for (size_t i = 0; i < delivery->batch_count; i++) {
        json_object_set(values, delivery->batch[i]->name,
                        json_object_get(delivery->batch[i]->wanted, "value"));
    }
    json_t *answer = points_write(survey->client, survey->device, values, false, false);
    json_decref(values);
    if (!answer) {
        enum exit_code code = failure_exit_code(client_failure(survey->client));
        bool is_refusal = code == EXIT_REFUSED || code == EXIT_NOT_FOUND;
        batch_sift(delivery, client_failure(survey->client), is_refusal);
        return is_refusal;
    }
    for (size_t i = 0; i < delivery->batch_count; i++) {
        struct setting *setting = delivery->batch[i];
        note_answer(delivery, setting, json_object_get(json_object_get(answer, "points"), setting->name));
    }
    delivery->batch_count = 0;
    json_decref(answer);
    return true;
}

static bool batch_send(struct delivery *delivery) {
    while (delivery->batch_count > 0) {
        if (client_interrupted()) {
            client_set_failure(delivery->plan->survey->client, failure_create("interrupted", "interrupted"));
            return false;
        }
        if (!batch_call(delivery)) {
            return false;
        }
        progress_show(delivery);
    }
    return true;
}

static bool is_due(const struct plan *plan, const struct setting *setting) {
    struct error why;
    return setting->sendings < SENDING_LIMIT && plan_differs(plan, setting) &&
           !plan_obstacle(plan, setting, &why);
}

static size_t body_share(const struct setting *setting) {
    struct buffer text = {0};
    json_write(json_object_get(setting->wanted, "value"), &text);
    size_t length = strlen(setting->name) + text.length + strlen("\"\":,");
    buffer_release(&text);
    return length;
}

// Settings whose rules involve each other go in one call, and the daemon finds their order.
static bool group_deliver(struct delivery *delivery, struct setting **group, size_t count) {
    bool going = true;
    for (size_t at = 0; at < count && going;) {
        for (size_t size = 0; at < count && size < BODY_ROOM; at++) {
            size += body_share(group[at]);
            delivery->batch[delivery->batch_count++] = group[at];
        }
        going = batch_send(delivery);
    }
    // The blame for a clash may have fallen on the sound value of the two.
    for (size_t i = 0; i < count && count > 1 && going; i++) {
        if (group[i]->refusal && group[i]->sendings == 0) {
            delivery->batch[delivery->batch_count++] = group[i];
            going = batch_send(delivery);
        }
    }
    return going;
}

static const char *group_of(const struct setting *setting) {
    return json_member_text(setting->point, "write_group");
}

static bool rank_deliver(struct delivery *delivery, unsigned rank) {
    struct plan *plan = delivery->plan;
    struct setting **due = memory_alloc(plan->count, sizeof(*due));
    struct setting **group = memory_alloc(plan->count, sizeof(*group));
    size_t due_count = 0;
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->settings[i].rank == rank && is_due(plan, &plan->settings[i])) {
            due[due_count++] = &plan->settings[i];
        }
    }
    bool going = true;
    while (due_count > 0 && going) {
        const char *name = group_of(due[0]);
        size_t count = 0, kept = 0;
        for (size_t i = 0; i < due_count; i++) {
            *(strcmp(group_of(due[i]), name) == 0 ? &group[count++] : &due[kept++]) = due[i];
        }
        due_count = kept;
        going = group_deliver(delivery, group, count);
    }
    free(due);
    free(group);
    return going;
}

// Any write may change other settings: a unit switch converts them, a limit drags them along.
static bool refresh(struct delivery *delivery, const char *activity) {
    struct plan *plan = delivery->plan;
    bool read = !delivery->outdated || plan_read(plan, activity);
    delivery->outdated = false;
    delivery->remaining = 0;
    for (size_t i = 0; i < plan->count; i++) {
        struct error why;
        delivery->remaining += plan_standing(plan, &plan->settings[i], true, &why) == STANDING_DIFFERS;
    }
    return read;
}

static bool pass_run(struct delivery *delivery) {
    unsigned ranks = 0;
    for (size_t i = 0; i < delivery->plan->count; i++) {
        ranks = delivery->plan->settings[i].rank >= ranks ? delivery->plan->settings[i].rank + 1 : ranks;
    }
    bool going = true;
    while (ranks-- > 0 && going) {
        going = refresh(delivery, "Reading again") && rank_deliver(delivery, ranks);
    }
    return going && refresh(delivery, "Verifying");
}

bool plan_deliver(struct plan *plan) {
    struct delivery delivery = {.plan = plan, .batch = memory_alloc(plan->count, sizeof(*delivery.batch))};
    bool going = true;
    // What one pass wrote may have made way for what it could not write.
    for (size_t earlier = SIZE_MAX; going && delivery.writes != earlier;) {
        earlier = delivery.writes;
        going = pass_run(&delivery);
    }
    terminal_progress_end();
    free(delivery.batch);
    return going;
}
