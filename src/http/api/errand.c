#include "http/api/errand.h"

#include "http/problem.h"

#include <stdlib.h>

struct errand {
    struct job *job;
    void (*answer)(struct call *call, const struct job *job);
};

static void errand_destroy(void *context) {
    struct errand *errand = context;
    job_destroy(errand->job);
    free(errand);
}

static void errand_finish(struct call *call) {
    const struct errand *errand = call->context;
    if (errand->job->outcome == OUTCOME_OK) {
        errand->answer(call, errand->job);
    } else {
        problem_answer_job(call, errand->job);
    }
}

static void on_job_done(struct job *job) {
    call_wake(job->context);
}

void errand_run(struct call *call, struct job *job,
                void (*answer)(struct call *call, const struct job *job)) {
    struct errand *errand = memory_alloc(1, sizeof(*errand));
    *errand = (struct errand){job, answer};
    call->context = errand;
    call->release = errand_destroy;
    job->done = on_job_done;
    job->context = call;
    call_suspend(call, errand_finish);
    engine_submit(call->service->engine, job);
}
