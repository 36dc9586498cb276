// The threads and their queue, in real time.
#include "rig.h"

#include <semaphore.h>

static sem_t answered, go_on;

static void note_answer(struct history_query *query) {
    sem_post(&answered);
    if (query->context) {
        sem_wait(&go_on);
    }
}

static struct history_query *submit(struct history *history, bool holds_the_thread) {
    struct history_query *query = history_query_create("hall", "temperature");
    query->to = NEVER;
    query->done = note_answer;
    query->context = holds_the_thread ? query : NULL;
    history_submit(history, query);
    return query;
}

static void history_is_off_until_it_is_configured(void **state) {
    struct rig *rig = *state;
    struct history *history = history_create(rig->store);
    rig->query = submit(history, false);
    assert_int_equal(sem_trywait(&answered), 0);
    assert_int_equal(rig->query->outcome, HISTORY_OFF);

    struct history_status status;
    history_configure(history, &rig->config);
    history_get_status(history, &status);
    assert_true(status.enabled && status.size > 0);
    history_configure(history, NULL);
    history_get_status(history, &status);
    assert_false(status.enabled);
    history_destroy(history);
}

static void the_queue_is_bounded_and_every_query_completes(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    struct history *history = history_create(rig->store);
    history_configure(history, &rig->config);
    rig->query = submit(history, true);
    sem_wait(&answered);
    assert_int_equal(rig->query->outcome, HISTORY_OK);

    struct history_query *queries[HISTORY_QUERY_LIMIT + 1];
    for (size_t i = 0; i < LENGTH(queries); i++) {
        assert_int_equal(sem_trywait(&answered), -1);
        queries[i] = submit(history, false);
    }
    assert_int_equal(queries[HISTORY_QUERY_LIMIT]->outcome, HISTORY_UNAVAILABLE);
    sem_post(&go_on);
    history_destroy(history);
    for (size_t i = 0; i < LENGTH(queries); i++) {
        assert_int_equal(sem_trywait(&answered), 0);
        history_query_destroy(queries[i]);
    }
}

int main(void) {
    sem_init(&answered, 0, 0);
    sem_init(&go_on, 0, 0);
    const struct CMUnitTest tests[] = {
        rig_test(history_is_off_until_it_is_configured),
        rig_test(the_queue_is_bounded_and_every_query_completes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
