#include "base/file.h"
#include "rig.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

static struct buffer read_whole(const char *path) {
    struct buffer content = {0};
    struct error error;
    assert_true(file_read(path, 1 << 30, &content, &error));
    return content;
}

static void write_whole(const char *path, const char *bytes, size_t length) {
    struct error error;
    assert_true(file_replace(path, bytes, length, 0600, &error));
}

static void run_sql(const char *file, const char *sql) {
    sqlite3 *connection;
    assert_int_equal(sqlite3_open(file, &connection), SQLITE_OK);
    assert_int_equal(sqlite3_exec(connection, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(connection);
}

static void assert_left_alone(struct rig *rig, const char *trouble) {
    struct buffer before = read_whole(rig->file);
    rig_start(rig);
    rig_put(rig, TEMPERATURE, 20);
    rig_wait(rig, MINUTE);
    struct history_status status = rig_status(rig);
    assert_contains(status.trouble.text, trouble);
    assert_int_equal(rig_query(rig, "temperature", 0, 0)->outcome, HISTORY_UNAVAILABLE);
    rig_stop(rig);
    struct buffer after = read_whole(rig->file);
    assert_int_equal(before.length, after.length);
    assert_memory_equal(before.data, after.data, before.length);
    buffer_release(&before);
    buffer_release(&after);
}

static void a_newer_file_is_left_alone(void **state) {
    struct rig *rig = *state;
    rig_start(rig);
    rig_stop(rig);
    run_sql(rig->file, "PRAGMA user_version = 2");
    assert_left_alone(rig, "format version 2");
}

static void another_programs_file_is_left_alone(void **state) {
    struct rig *rig = *state;
    run_sql(rig->file, "CREATE TABLE recipes (name)");
    assert_left_alone(rig, "another program");
}

static void a_file_of_garbage_is_set_aside(void **state) {
    struct rig *rig = *state;
    const char garbage[] = "this is no database, whatever its name may say";
    write_whole(rig->file, garbage, sizeof garbage);
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    struct history_status status = rig_status(rig);
    assert_string_equal(status.trouble.text, "");
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20");

    struct buffer aside = read_whole(strchr(status.note.text, '/'));
    assert_string_equal(aside.data, garbage);
    buffer_release(&aside);
}

static void damage_that_a_query_finds_is_set_aside(void **state) {
    struct rig *rig = *state;
    rig_start(rig);
    for (int i = 0; i < 3000; i++) {
        rig_put(rig, TEMPERATURE, i + 0.25);
        rig_wait(rig, 20 * MILLISECOND);
    }
    rig_stop(rig);
    rig_start(rig);
    rig_stop(rig);
    // The page of the sample 1500.25, which a start does not read.
    struct buffer content = read_whole(rig->file);
    for (char *found; (found = memmem(content.data, content.length, "\x40\x97\x71\0\0\0\0\0", 8));) {
        memset(content.data + (found - content.data) / 4096 * 4096, 0xFF, 4096);
    }
    write_whole(rig->file, content.data, content.length);
    buffer_release(&content);

    rig_start(rig);
    assert_int_equal(rig_query(rig, "temperature", 0, 0)->outcome, HISTORY_UNAVAILABLE);
    rig_wait(rig, BATCH_PERIOD);
    rig_wait(rig, BATCH_PERIOD);
    struct history_status status = rig_status(rig);
    assert_contains(status.note.text, "history.db.damaged-");
    assert_string_equal(rig_changes(rig, "temperature", 0), "70=2999.25");
}

static void a_disk_that_takes_nothing_leaves_a_gap(void **state) {
    struct rig *rig = *state;
    rig_put(rig, TEMPERATURE, 20);
    rig_start(rig);
    rig_wait(rig, 10 * SECOND);

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){0, usual.rlim_max});
    rig_put(rig, TEMPERATURE, 21);
    rig_wait(rig, 10 * SECOND);
    rig_wait(rig, 10 * SECOND);
    setrlimit(RLIMIT_FSIZE, &usual);
    clearerr(stderr);
    struct history_status status = rig_status(rig);
    assert_contains(status.trouble.text, "cannot record");
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 10=-");

    rig_wait(rig, 10 * SECOND);
    status = rig_status(rig);
    assert_string_equal(status.trouble.text, "");
    assert_string_equal(status.note.text, "");
    assert_string_equal(rig_changes(rig, "temperature", 0), "0=20 10=- 40=21");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(a_newer_file_is_left_alone),
        rig_test(another_programs_file_is_left_alone),
        rig_test(a_file_of_garbage_is_set_aside),
        rig_test(damage_that_a_query_finds_is_set_aside),
        rig_test(a_disk_that_takes_nothing_leaves_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
