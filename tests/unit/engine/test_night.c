// What a night of trouble leaves in the log and on the heap.
#include "rig.h"

#include <dlfcn.h>
#include <malloc.h>
#include <stdio.h>

static char log_text[1 << 16];
static FILE *true_stderr;

static void log_capture(void) {
    memset(log_text, 0, sizeof(log_text));
    true_stderr = stderr;
    stderr = fmemopen(log_text, sizeof(log_text) - 1, "w");
    setbuf(stderr, NULL);
}

static void log_restore(void) {
    fclose(stderr);
    stderr = true_stderr;
}

static unsigned log_count(const char *text) {
    unsigned count = 0;
    for (const char *at = strstr(log_text, text); at; at = strstr(at + 1, text)) {
        count++;
    }
    return count;
}

static size_t heap_size(void) {
    size_t (*ask_sanitizer)(void) =
        (size_t(*)(void))dlsym(RTLD_DEFAULT, "__sanitizer_get_current_allocated_bytes");
    return ask_sanitizer ? ask_sanitizer() : mallinfo2().uordblks;
}

static struct rig *create_running(void) {
    struct rig *rig = rig_create("points: {a: {holding: 0}, b: {holding: 500}}", "x: {profile: p, bus: b}");
    rig_run(rig, MINUTE);
    return rig;
}

static void spend_the_night(struct rig *rig, bool *trouble) {
    log_capture();
    *trouble = true;
    rig_run(rig, HOUR);
    size_t at_dusk = heap_size();
    rig_run(rig, 9 * HOUR);
    size_t at_dawn = heap_size();
    *trouble = false;
    rig_run(rig, 15 * SECOND);
    log_restore();

    assert_in_range(at_dawn, 1, at_dusk);
    assert_int_equal(log_count("x is offline"), 1);
    assert_int_equal(log_count("x is still offline"), 2);
    assert_int_equal(log_count("x is online again after 10 h"), 1);
    assert_int_equal(log_count("\n"), 4);
    assert_shows(rig, 1, "b", "good", "0");
    rig_destroy(rig);
}

TEST(test_a_dead_unit_leaves_a_line_down_a_line_up_and_rare_reminders) {
    struct rig *rig = create_running();
    spend_the_night(rig, &rig->units[1].dead);
}

TEST(test_a_missing_adapter_leaves_no_more) {
    struct rig *rig = create_running();
    spend_the_night(rig, &rig->unplugged);
}

TEST(test_a_unit_that_comes_and_goes_does_not_fill_the_log) {
    struct rig *rig = create_running();
    log_capture();
    for (int minute = 0; minute < 600; minute++) {
        rig->units[1].dead = minute % 2 == 0;
        rig_run(rig, MINUTE);
    }
    log_restore();

    // Six at once, and then one each half hour.
    assert_in_range(log_count("x is offline"), 24, 26);
    assert_int_equal(log_count("x is online again"), log_count("x is offline"));
    assert_in_range(log_count("\n"), 48, 70);
    assert_contains(log_text, "after 14 short outages that were not logged");
    rig_destroy(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_dead_unit_leaves_a_line_down_a_line_up_and_rare_reminders),
        cmocka_unit_test(test_a_missing_adapter_leaves_no_more),
        cmocka_unit_test(test_a_unit_that_comes_and_goes_does_not_fill_the_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
