#include "engine/tasks/register_read.h"

#include "engine/poll/terms.h"

struct register_read {
    struct task task;
    const struct fixed_read *fixed; // if the read is one
    enum table described;           // the table under which the profile lists the registers
    unsigned done, tries;
};

static const struct cell *cell_at(const struct register_read *read, unsigned offset) {
    unsigned address = read->fixed ? read->fixed->returns[offset] : read->task.job->address + offset;
    return profile_cell(read->task.unit->mirror.profile, read->described, address);
}

static bool refuse(struct task *task, uint8_t exception, const char *why) {
    task->job->exception = exception;
    task->state = TASK_DONE;
    return job_fail(task->job, OUTCOME_DEVICE_REFUSED, NO_POINT, "%s", why);
}

static bool is_allowed(struct register_read *read) {
    const struct profile *profile = read->task.unit->mirror.profile;
    const struct protocol *protocol = &profile->protocol;
    if (!protocol->functions[function_for_reading(read->task.job->table)]) {
        return refuse(&read->task, EXCEPTION_ILLEGAL_FUNCTION, "the device lacks this function");
    }
    for (unsigned offset = 0; offset < read->task.job->count; offset++) {
        const struct cell *cell = cell_at(read, offset);
        if (!cell && !protocol->read_gaps && protocol->request_interval) {
            return refuse(&read->task, EXCEPTION_ILLEGAL_ADDRESS, "the device lacks this register");
        }
        for (size_t i = 0; cell && i < cell->points.count; i++) {
            if (profile->points[cell->points.items[i]].read_clears) {
                return refuse(&read->task, EXCEPTION_ILLEGAL_ADDRESS, "a read would clear this register");
            }
        }
    }
    return true;
}

static bool is_kept_fresh(const struct mirror *mirror, const struct cell *cell) {
    for (size_t i = 0; cell && i < cell->points.count; i++) {
        uint32_t point = cell->points.items[i];
        if (mirror->image.known[point] && mirror_is_polled(mirror, point) && mirror->points[point].shown) {
            return true;
        }
    }
    return false;
}

static bool answer_from_memory(struct register_read *read) {
    const struct mirror *mirror = &read->task.unit->mirror;
    for (unsigned offset = 0; offset < read->task.job->count; offset++) {
        const struct cell *cell = cell_at(read, offset);
        if (!is_kept_fresh(mirror, cell)) {
            return false;
        }
        read->task.job->words[offset] = mirror->image.words[cell - mirror->profile->cells];
    }
    return true;
}

enum edge {
    EDGE_ALONE = 1 << 0,  // a point here is read alone
    EDGE_INSIDE = 1 << 1, // a point that started earlier goes on here
};

static unsigned edge_at(const struct register_read *read, unsigned offset) {
    const struct cell *cell = cell_at(read, offset);
    unsigned edge = 0;
    for (size_t i = 0; cell && i < cell->points.count; i++) {
        const struct point *point = &read->task.unit->mirror.profile->points[cell->points.items[i]];
        edge |= (point->read_alone ? EDGE_ALONE : 0) | (point->address < cell->address ? EDGE_INSIDE : 0);
    }
    return edge;
}

// As many registers as the device takes, ending between two points.
static unsigned next_length(const struct register_read *read) {
    const struct job *job = read->task.job;
    unsigned left = job->count - read->done, limit = read_limit(read->task.unit->mirror.profile, job->table);
    unsigned length = 0;
    for (unsigned end = 1; end < left && !read->fixed; end++) {
        unsigned edge = edge_at(read, read->done + end);
        length = edge & EDGE_INSIDE ? length : end;
        if (end == limit || (length == end && (edge | edge_at(read, read->done + end - 1)) & EDGE_ALONE)) {
            return length ? length : end;
        }
    }
    return left;
}

static void think(struct task *task, struct instant now) {
    (void)now;
    task->state = ((struct register_read *)task)->done < task->job->count ? TASK_SENDING : TASK_DONE;
}

static bool send_read(struct task *task, struct instant now, struct exchange *exchange) {
    (void)now;
    struct register_read *read = (struct register_read *)task;
    request_read(&exchange->request, task->job->table, (uint16_t)(task->job->address + read->done),
                 (uint16_t)next_length(read));
    return true;
}

static void hear(struct task *task, const struct exchange *exchange, const struct answer *answer,
                 struct instant now) {
    (void)now;
    struct register_read *read = (struct register_read *)task;
    task->state = TASK_THINKING;
    if (answer->status == ANSWER_OK) {
        reply_words(&exchange->request, &answer->reply, task->job->words + read->done);
        read->done += exchange->request.count;
        read->tries = 0;
        return;
    }
    struct error why;
    answer_explain(answer, task->unit->mirror.profile, &why);
    if (answer_is_from_device(answer)) {
        refuse(task, answer->exception, why.text);
        return;
    }
    unit_suspect(task->unit);
    if (read->tries++ >= task->unit->config->retries) {
        task_abandon(task, why.text);
    }
}

struct task *register_read_create(struct job *job, struct unit *unit) {
    static const struct task_type type = {.think = think, .send = send_read, .hear = hear};
    struct register_read *read = (struct register_read *)task_create(&type, sizeof(*read), job, unit);
    const struct protocol *protocol = &unit->mirror.profile->protocol;
    read->described = job->table == TABLE_INPUT && protocol->inputs_are_holding ? TABLE_HOLDING : job->table;
    for (size_t i = 0; i < protocol->fixed_read_count; i++) {
        const struct fixed_read *fixed = &protocol->fixed_reads[i];
        if (fixed->table == read->described && fixed->returns[0] == job->address &&
            fixed->count == job->count) {
            read->fixed = fixed;
        }
    }
    if (is_allowed(read) && protocol->request_interval && answer_from_memory(read)) {
        read->task.state = TASK_DONE;
    }
    return &read->task;
}
