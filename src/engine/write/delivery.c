#include "engine/write/delivery.h"

#include "engine/poll/terms.h"
#include "engine/write/frames.h"
#include "engine/write/relocation.h"
#include "profile/codec.h"

#include <string.h>

#define BUSY_PAUSE (300 * MILLISECOND)
#define LOOK_PAUSE (500 * MILLISECOND)
enum {
    BUSY_LIMIT = 3,
    STEPWISE_FRAME_LIMIT = 16,
    LOOK_LIMIT = 6
};

static const struct point *point_of(const struct task *task, const struct step *step) {
    return &task->unit->mirror.profile->points[step->item->point];
}

static void describe(const struct task *task, const struct step *step, const uint16_t *words, wall_time now,
                     struct reading *reading) {
    const struct point *point = point_of(task, step);
    struct view view = rules_view(&task->unit->mirror.image, step->item->point);
    *reading = (struct reading){.quality = QUALITY_GOOD, .unit = view.unit, .time = now};
    if (point->is_trigger) {
        value_set_boolean(&reading->value, true);
    } else if (!codec_decode(point, &view, words, &reading->value)) {
        reading->quality = QUALITY_FAULT;
    }
}

void delivery_foresee(const struct task *task, const struct step *step, wall_time now,
                      struct reading *reading) {
    describe(task, step, step->words, now, reading);
}

static void advise(const struct task *task, const struct step *step, struct error *note) {
    const struct point *point = point_of(task, step);
    struct error advice = {""};
    if (point->changes) {
        struct reading written;
        delivery_foresee(task, step, 0, &written);
        relocation_advise(task->unit->config, point, &written.value, &advice);
    }
    error_set(note, "%s%s%s", point->after_write ? point->after_write : "",
              point->after_write && point->changes ? " Also, " : "", advice.text);
}

static void refresh_followers(struct mirror *mirror, uint32_t point) {
    for (uint32_t other = 0; other < mirror->profile->point_count; other++) {
        if (mirror->profile->points[other].follows == point) {
            mirror_owe(mirror, other);
        }
    }
}

static void succeed(struct delivery *delivery, struct task *task) {
    struct job_item *item = delivery->step->item;
    item->written = item->confirmed = true;
    delivery->in_doubt = task->exclusive = false;
    advise(task, delivery->step, &item->note);
    refresh_followers(&task->unit->mirror, item->point);
    task->state = TASK_THINKING;
}

static void fail(struct delivery *delivery, struct task *task, enum outcome outcome, const char *what,
                 const char *why) {
    const struct step *step = delivery->step;
    struct error advice = {""};
    if (outcome == OUTCOME_NO_REPLY && point_of(task, step)->changes) {
        advise(task, step, &advice);
    }
    job_fail(task->job, outcome, step->item->point, "%s: %s%s%s%s%s", point_of(task, step)->name,
             step->item->written ? "it was written only in part; " : "", what, why, *advice.text ? "; " : "",
             advice.text);
    task->state = TASK_DONE;
}

void delivery_abandon(struct delivery *delivery, struct task *task, const char *why) {
    if (delivery->in_doubt) {
        fail(delivery, task, OUTCOME_NO_REPLY, "the write was sent, but its outcome is unknown: ", why);
    } else if (delivery->step->item->written) {
        fail(delivery, task, OUTCOME_NO_REPLY, "", why);
    } else {
        fail(delivery, task, OUTCOME_UNAVAILABLE, "it was not written: ", why);
    }
}

static void send_again(struct delivery *delivery, struct task *task) {
    delivery->phase = DELIVERY_SENDING;
    delivery->sent = 0;
    task->exclusive = false;
    task->state = TASK_THINKING;
}

// The device holds something else than was written.
static void judge_miss(struct delivery *delivery, struct task *task, const struct reading *held) {
    char text[VALUE_TEXT_SIZE + 64];
    text_print(text, sizeof(text), "it reads back as %s; check whether the device allows this now",
               held->value.text);
    delivery->step->item->reading = *held;
    delivery->in_doubt = false;
    if (delivery->acknowledged) {
        fail(delivery, task, OUTCOME_NOT_APPLIED, "the device acknowledged the write, but ", text);
    } else if (delivery->resends++ < task->unit->config->retries) {
        send_again(delivery, task);
    } else {
        fail(delivery, task, OUTCOME_NO_REPLY, "the device did not answer the write, and ", text);
    }
}

static void judge_readback(struct delivery *delivery, struct task *task, struct instant now) {
    const struct mirror *mirror = &task->unit->mirror;
    struct job_item *item = delivery->step->item;
    const struct point *point = point_of(task, delivery->step);
    if (!mirror_is_current(mirror, item->point, task->sweep.wanted.since)) {
        delivery_abandon(delivery, task, "it could not be read back");
        return;
    }
    struct reading held;
    device_get_reading(task->unit->device, item->point, &held);
    bool moved = !codec_same(point, delivery->before, image_words(&mirror->image, item->point));
    if (frames_arrived(&mirror->image, delivery->step, now.mono - delivery->sent_at)) {
        item->reading = held;
        succeed(delivery, task);
    } else if (frames_are_stepwise(mirror->profile, point) && moved &&
               delivery->frames < STEPWISE_FRAME_LIMIT) {
        item->written = true;
        delivery->in_doubt = false;
        send_again(delivery, task);
    } else {
        describe(task, delivery->step, image_words(&mirror->image, item->point), now.wall, &held);
        judge_miss(delivery, task, &held);
    }
}

// The point, and all others in its registers.
static void want_registers(struct task *task, uint32_t index) {
    const struct profile *profile = task->unit->mirror.profile;
    const struct point *point = &profile->points[index];
    for (uint32_t cell = point->cell; cell < point->cell + point->count; cell++) {
        const struct point_list *sharers = &profile->cells[cell].points;
        for (size_t i = 0; i < sharers->count; i++) {
            task_want(task, sharers->items[i], sharers->items[i] == index);
        }
    }
}

static void read_back(struct delivery *delivery, struct task *task) {
    const struct profile *profile = task->unit->mirror.profile;
    const struct point_list *constraints = &point_of(task, delivery->step)->constraints;
    sweep_clear(&task->sweep);
    want_registers(task, delivery->step->item->point);
    for (size_t i = 0; i < constraints->count; i++) {
        uint32_t dragged = profile->constraints[constraints->items[i]].drags;
        if (dragged != NO_POINT) {
            task_want(task, dragged, false);
        }
    }
    delivery->phase = DELIVERY_READING_BACK;
    task_read(task);
}

static bool turn_to_new_place(const struct delivery *delivery, const struct task *task,
                              struct exchange *exchange) {
    struct reading written;
    delivery_foresee(task, delivery->step, 0, &written);
    return relocation_follow(task->unit->config, point_of(task, delivery->step), &written.value, exchange);
}

void delivery_think(struct delivery *delivery, struct task *task, struct instant now) {
    if (delivery->phase == DELIVERY_SETTLING) {
        read_back(delivery, task);
    } else if (delivery->phase == DELIVERY_READING_BACK) {
        judge_readback(delivery, task, now);
    } else {
        task->state = TASK_SENDING;
    }
}

bool delivery_send(struct delivery *delivery, struct task *task, struct instant now,
                   struct exchange *exchange) {
    const struct image *image = &task->unit->mirror.image;
    struct step *step = delivery->step;
    const struct point *point = point_of(task, step);
    if (delivery->phase == DELIVERY_SEEKING) {
        // Some devices move at once, and others only when they restart.
        if (delivery->looks % 2 == 0) {
            turn_to_new_place(delivery, task, exchange);
        }
        request_read(&exchange->request, point->table, point->address, point->count);
        return true;
    }
    if (delivery->frames == 0 && point->format == FORMAT_CLOCK) {
        struct error ignored;
        codec_encode(point, &step->view, &step->item->value, now.wall, step->words, &ignored);
    }
    // Polls have gone on since the checks, and may have seen the state change.
    if (delivery->sent == 0 && !course_check(task->job, image, step)) {
        task->state = TASK_DONE;
        return false;
    }
    memcpy(delivery->before, image_words(image, step->item->point), point->count * sizeof(*delivery->before));
    delivery->in_frame = frames_next(image, step, delivery->sent, &exchange->request);
    delivery->sent_at = now.mono;
    delivery->frames++;
    return true;
}

static void hear_look(struct delivery *delivery, struct task *task, const struct exchange *exchange,
                      const struct answer *answer, struct instant now) {
    task->state = TASK_THINKING;
    if (answer->status != ANSWER_OK) {
        task->not_before = now.mono + (delivery->looks % 2 ? LOOK_PAUSE : 0);
        if (++delivery->looks == LOOK_LIMIT) {
            delivery_abandon(delivery, task, "the device answers neither at its old settings nor at the new");
        }
        return;
    }
    uint16_t words[POINT_REGISTER_LIMIT];
    struct reading held;
    reply_words(&exchange->request, &answer->reply, words);
    describe(task, delivery->step, words, now.wall, &held);
    mirror_owe(&task->unit->mirror, delivery->step->item->point);
    if (codec_same(point_of(task, delivery->step), words, delivery->step->words)) {
        delivery->step->item->reading = held;
        succeed(delivery, task);
    } else {
        judge_miss(delivery, task, &held);
    }
}

static void hear_refusal(struct delivery *delivery, struct task *task, const struct answer *answer,
                         struct instant now) {
    struct error why;
    answer_explain(answer, task->unit->mirror.profile, &why);
    if (answer->status == ANSWER_NOT_SENT || answer->exception == EXCEPTION_NO_PATH) {
        delivery_abandon(delivery, task, why.text);
    } else if (answer->exception == EXCEPTION_BUSY &&
               point_of(task, delivery->step)->access != ACCESS_COMMAND && delivery->resends++ < BUSY_LIMIT) {
        task->not_before = now.mono + BUSY_PAUSE;
        task->state = TASK_THINKING;
    } else {
        task->job->exception = answer->exception;
        fail(delivery, task, OUTCOME_DEVICE_REFUSED, "the device refused the write with ", why.text);
    }
}

static void hear_command(struct delivery *delivery, struct task *task, const struct answer *answer,
                         struct instant now) {
    if (!delivery->acknowledged) {
        struct error why;
        answer_explain(answer, task->unit->mirror.profile, &why);
        fail(
            delivery, task, OUTCOME_NO_REPLY,
            "the command was sent once and may have been carried out; look before you repeat it: ", why.text);
        return;
    }
    delivery_foresee(task, delivery->step, now.wall, &delivery->step->item->reading);
    succeed(delivery, task);
}

void delivery_hear(struct delivery *delivery, struct task *task, const struct exchange *exchange,
                   const struct answer *answer, struct instant now) {
    const struct point *point = point_of(task, delivery->step);
    if (delivery->phase == DELIVERY_SEEKING) {
        hear_look(delivery, task, exchange, answer, now);
        return;
    }
    bool exception = answer->status == ANSWER_EXCEPTION;
    delivery->acknowledged =
        answer->status == ANSWER_OK || (exception && answer->exception == EXCEPTION_ACKNOWLEDGE);
    if (answer->status == ANSWER_NOT_SENT ||
        (exception && !delivery->acknowledged && answer->exception != EXCEPTION_TARGET_SILENT)) {
        hear_refusal(delivery, task, answer, now);
        return;
    }
    delivery->in_doubt = true;
    delivery->sent += delivery->in_frame;
    task->state = TASK_THINKING;
    if (delivery->acknowledged && delivery->sent < point->count) {
        delivery->step->item->written = true;
        return;
    }
    task->not_before = now.mono + point->readback_delay;
    if (point->access == ACCESS_COMMAND) {
        task->unit->refresh_at = task->not_before;
        hear_command(delivery, task, answer, now);
        return;
    }
    struct exchange moved = *exchange;
    task->exclusive = turn_to_new_place(delivery, task, &moved);
    delivery->phase = task->exclusive ? DELIVERY_SEEKING : DELIVERY_SETTLING;
}
