#include "engine/write/checks.h"

#include "engine/write/frames.h"
#include "engine/write/relocation.h"
#include "profile/codec.h"

static void want_needs(struct task *task, const struct point_list *needs) {
    const struct mirror *mirror = &task->unit->mirror;
    for (size_t i = 0; i < needs->count; i++) {
        const struct point *need = &mirror->profile->points[needs->items[i]];
        bool constant =
            need->poll == POLL_ONCE && need->access == ACCESS_RO && mirror->image.known[needs->items[i]];
        if (!constant && !need->read_clears) {
            task_want(task, needs->items[i], mirror->points[needs->items[i]].ever_read);
        }
    }
}

void checks_want(struct task *task) {
    const struct mirror *mirror = &task->unit->mirror;
    for (size_t i = 0; i < task->job->item_count; i++) {
        uint32_t index = task->job->items[i].point;
        const struct point *point = &mirror->profile->points[index];
        // What a volatile point holds matters only to the log, unless rules look at it.
        bool stands_alone = point->is_volatile && !point->bit_count && !point->case_count &&
                            !frames_are_stepwise(mirror->profile, point);
        if (!stands_alone || !mirror->image.known[index]) {
            task_want(task, index, true);
        }
        want_needs(task, &point->read_needs);
        want_needs(task, &point->write_needs);
    }
}

static bool unit_has(struct task *task, struct job_item *item) {
    const struct mirror *mirror = &task->unit->mirror;
    const struct point *point = &mirror->profile->points[item->point];
    struct value before;
    if (mirror_lacks(mirror, item->point)) {
        return job_fail(task->job, OUTCOME_NOT_FOUND, item->point,
                        "%s is unsupported: this unit does not have it, so it cannot be written",
                        point->name);
    }
    if (mirror->image.known[item->point] && image_decode(&mirror->image, item->point, &before)) {
        text_print(item->before, sizeof(item->before), "%s", before.text);
    }
    return true;
}

static bool has_budget(struct task *task, const struct writer *writer, uint32_t index, mono_time now) {
    const struct write_budget *budget = &task->unit->config->write_budget;
    const struct point *point = &task->unit->mirror.profile->points[index];
    duration wait = writer->budgets && !point->is_volatile
                        ? allowance_wait(&writer->budgets[index], budget->burst, budget->refill, now)
                        : 0;
    if (wait == 0) {
        return true;
    }
    char span[TIME_TEXT_SIZE];
    duration_format((wait + SECOND - 1) / SECOND * SECOND, span);
    task->job->retry_after = wait;
    return job_fail(
        task->job, OUTCOME_WRITE_BUDGET, index,
        "%s has been written so often that the device's memory would wear; the next write is allowed in "
        "%s. Write less often, or raise `write_budget` in the configuration",
        point->name, span);
}

static bool may_take(struct task *task, const struct writer *writer, const struct step *step, mono_time now) {
    uint32_t index = step->item->point;
    const struct point *point = &task->unit->mirror.profile->points[index];
    struct error why;
    struct value rounded;
    codec_decode(point, &step->view, step->words, &rounded);
    if (!relocation_is_free(task->unit->config, point, &rounded, &why)) {
        return job_fail(task->job, OUTCOME_INVALID_VALUE, index, "%s: %s", point->name, why.text);
    }
    return has_budget(task, writer, index, now);
}

bool checks_pass(struct task *task, struct writer *writer, struct instant now, struct step *steps) {
    struct job *job = task->job;
    if (!task_got_all(task)) {
        return error_prefix(&job->detail, "nothing was written");
    }
    for (size_t i = 0; i < job->item_count; i++) {
        if (!unit_has(task, &job->items[i])) {
            return false;
        }
    }
    if (!course_plan(job, &task->unit->mirror.image, now.wall, steps)) {
        return false;
    }
    for (size_t i = 0; i < job->item_count; i++) {
        if (steps[i].needed && !may_take(task, writer, &steps[i], now.mono)) {
            return false;
        }
    }
    return true;
}

void checks_spend(struct task *task, struct writer *writer, uint32_t point, mono_time now) {
    const struct write_budget *budget = &task->unit->config->write_budget;
    if (!writer->budgets) {
        writer->budgets = memory_alloc(task->unit->mirror.profile->point_count, sizeof(*writer->budgets));
    }
    allowance_take(&writer->budgets[point], budget->burst, budget->refill, now);
}
