// In simulated time, with a time-out of one second.
#include "modbus/debt.h"
#include "peer.h"

static void time_out(struct debt *debt, uint16_t address, mono_time asked_at) {
    struct exchange exchange = reading(address, 1, SECOND);
    debt_add(debt, &exchange, asked_at, asked_at + SECOND);
}

static bool believes(struct debt *debt, uint16_t address, mono_time asked_at, duration latency) {
    struct exchange exchange = reading(address, 1, SECOND);
    struct answer answer = {.reply = pdu_of("03 02 00 2A"), .started = asked_at, .latency = latency};
    return debt_believe(debt, &exchange, &answer, asked_at + SECOND);
}

static void a_retry_is_believed_at_any_pace(void **state) {
    (void)state;
    struct debt debt = {0};
    time_out(&debt, 0, 0);
    assert_int_equal(debt.guard_end, 2 * SECOND);
    assert_true(believes(&debt, 0, 2 * SECOND, 900 * MILLISECOND));
    assert_int_equal(debt.replies, 0);
}

static void another_request_is_believed_at_the_usual_pace(void **state) {
    (void)state;
    struct debt debt = {0};
    assert_true(believes(&debt, 0, 0, 600 * MILLISECOND));
    time_out(&debt, 0, SECOND);
    assert_true(believes(&debt, 100, 3 * SECOND, 650 * MILLISECOND));
}

static void a_unit_that_is_always_late_is_found_out(void **state) {
    (void)state;
    const duration lateness = 2400 * MILLISECOND;
    struct debt debt = {0};
    time_out(&debt, 0, 0);
    assert_false(believes(&debt, 100, 2 * SECOND, lateness - 2 * SECOND));
    mono_time now = 2 * SECOND + lateness;
    for (uint16_t address = 0; address < 5; address++, now += lateness) {
        assert_true(debt.guard_end > now);
        assert_true(debt_pay(&debt, now));
        assert_int_equal(debt.late_after, lateness);
        time_out(&debt, address, now);
    }
}

static void a_unit_that_is_merely_slow_is_doubted_once(void **state) {
    (void)state;
    struct debt debt = {0};
    time_out(&debt, 0, 0);
    assert_false(believes(&debt, 100, 2 * SECOND, 600 * MILLISECOND));
    assert_true(believes(&debt, 0, debt.guard_end, 600 * MILLISECOND));
    assert_false(debt_pay(&debt, MINUTE));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_retry_is_believed_at_any_pace),
        cmocka_unit_test(another_request_is_believed_at_the_usual_pace),
        cmocka_unit_test(a_unit_that_is_always_late_is_found_out),
        cmocka_unit_test(a_unit_that_is_merely_slow_is_doubted_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
