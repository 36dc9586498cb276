// Each test runs on a pty, and again through a socket as with a transparent converter.
#include "peer.h"

#define SEVEN "01 03 02 00 07 crc"

static void a_read_is_answered(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    assert_bytes(peer->request, "01 03 00 00 00 01 84 0A");
    assert_bytes(peer->answer.sent, "01 03 00 00 00 01 84 0A");
    assert_bytes(peer->answer.received, R);
    assert_int_equal(peer_value(peer), 42);
}

static void any_unit_id_and_exception_code_get_through(void **state) {
    struct peer *peer = *state;
    struct exchange exchange = reading(0, 1, PATIENT);
    exchange.unit_id = 255;
    assert_int_equal(peer_play(peer, exchange, "FF | FF 83 71 crc"), ANSWER_EXCEPTION);
    assert_bytes(peer->request, "FF 03 00 00 00 01 crc");
    assert_int_equal(peer->answer.exception, 0x71);
}

static void junk_is_skipped_and_counted(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "00 " R), ANSWER_OK);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "FF 55 55 55 55 55 55 55 ~100 " R), ANSWER_OK);
    assert_int_equal(peer_value(peer), 42);
    assert_int_equal(link_counters(peer->link).junk_bytes, 9);
}

static void a_reply_in_pieces_is_read_whole(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "01 ~16 03 02 00 ~100 2A 39 ~16 9B"), ANSWER_OK);
    assert_int_equal(peer_value(peer), 42);
}

static void a_damaged_reply_costs_no_time_out(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, DAY), "01 03 02 00 2B 39 9B"), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "bad CRC");
    assert_int_equal(peer_play(peer, reading(0, 1, DAY), R), ANSWER_OK);
}

static void another_units_reply_is_refused_with_both_ids(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, AMPLE), "09 03 02 00 2A crc"), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "unit 1 was asked, but unit 9 answered");
    assert_int_equal(link_counters(peer->link).stray_frames, 1);
}

static void a_late_reply_is_drained_counted_and_explained(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, BRIEF), ""), ANSWER_TIMEOUT);
    assert_true(link_free_at(peer->link) >= peer->answer.started + 2 * BRIEF);
    peer_say(peer, R);
    assert_int_equal(peer_play(peer, reading(100, 1, BRIEF), ""), ANSWER_TIMEOUT);
    assert_contains(peer->answer.why.text, "came late");
    assert_contains(peer->answer.why.text, "raise `timeout`");
    peer_say(peer, R);
    assert_int_equal(peer_play(peer, reading(100, 1, PATIENT), SEVEN), ANSWER_OK);
    assert_int_equal(peer_value(peer), 7);
    struct link_counters counters = link_counters(peer->link);
    assert_int_equal(counters.stray_frames, 2);
    assert_int_equal(counters.late_replies, 2);
    assert_int_equal(counters.connects, 1);
}

static void a_reply_that_outlasts_the_guard_is_not_believed(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, BRIEF), ""), ANSWER_TIMEOUT);
    assert_int_equal(peer_play(peer, reading(100, 1, AMPLE), R " ~50 " SEVEN), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "an earlier request");
    assert_int_equal(peer_play(peer, reading(100, 1, PATIENT), SEVEN), ANSWER_OK);
}

static void a_lost_request_puts_only_the_next_reply_in_doubt(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, BRIEF), "00"), ANSWER_TIMEOUT);
    assert_int_equal(peer_play(peer, reading(0, 1, AMPLE), R), ANSWER_OK);
    assert_int_equal(peer_play(peer, reading(0, 1, DAY), R), ANSWER_OK);
}

static void a_probe_costs_the_others_no_guard(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    struct exchange probe = reading(0, 1, BRIEF);
    probe.unit_id = 2;
    probe.probing = true;
    assert_int_equal(peer_play(peer, probe, ""), ANSWER_TIMEOUT);
    assert_true(link_free_at(peer->link) <= peer->answer.finished);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "02 03 02 00 07 crc " R), ANSWER_OK);
    assert_int_equal(peer_value(peer), 42);
    assert_int_equal(link_counters(peer->link).connects, 1);
}

static void silence_is_the_longer_of_two_devices(void **state) {
    struct peer *peer = *state;
    struct exchange plain = reading(0, 1, PATIENT), slow = plain;
    slow.silence = 50 * MILLISECOND;
    const struct exchange order[] = {plain, plain, slow, plain};
    const duration gaps[] = {0, 1750 * MICROSECOND, slow.silence, slow.silence};
    for (size_t i = 0; i < LENGTH(order); i++) {
        mono_time replied_at = peer->spoke_at;
        assert_int_equal(peer_play(peer, order[i], R), ANSWER_OK);
        assert_true(peer->request_at - replied_at >= gaps[i]);
    }
    assert_int_equal(link_free_at(peer->link), peer->answer.finished + 1750 * MICROSECOND);
}

static void a_configured_echo_is_consumed_and_compared(void **state) {
    struct peer *peer = *state;
    peer->settings.echo = true;
    peer_relink(peer);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "echo ~5 " R), ANSWER_OK);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "echo echo"), ANSWER_OK);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "echo 01 86 03 crc"), ANSWER_EXCEPTION);
    assert_int_equal(link_counters(peer->link).junk_bytes, 0);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, AMPLE), "echo"), ANSWER_TIMEOUT);
}

static void a_missing_echo_names_the_option(void **state) {
    struct peer *peer = *state;
    peer->settings.echo = true;
    peer_relink(peer);
    assert_int_equal(peer_play(peer, reading(0, 1, AMPLE), R), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "remove `echo: true`");
}

static void an_unexpected_echo_names_the_option_and_stops_writes(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "echo ~5 " R), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "set `echo: true`");
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "echo"), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, "set `echo: true`");
    assert_int_equal(peer_play(peer, writing(16, 5, 7, AMPLE), "echo"), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "set `echo: true`");
}

static void a_first_write_tests_for_an_echo(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, writing(5, 0, 1, PATIENT), "echo"), ANSWER_NOT_SENT);
    assert_bytes(peer->request, "F8 07 crc");
    assert_int_equal(peer_play(peer, writing(5, 0, 1, AMPLE), "? echo"), ANSWER_OK);
    assert_int_equal(peer_play(peer, writing(5, 0, 1, PATIENT), "echo"), ANSWER_OK);
    assert_int_equal(peer->requests, 4);
}

static void a_write_after_a_read_needs_no_test(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "echo"), ANSWER_OK);
    assert_bytes(peer->request, "01 06 00 05 00 07 crc");
}

static void nothing_is_sent_into_endless_noise(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    struct exchange exchange = reading(0, 1, BRIEF);
    exchange.silence = AMPLE;
    assert_int_equal(peer_play(peer, exchange, "noise"), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, "never silent");
}

static enum transport transport;

static int set_up(void **state) {
    *state = peer_create(transport);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_read_is_answered),
        TEST(any_unit_id_and_exception_code_get_through),
        TEST(junk_is_skipped_and_counted),
        TEST(a_reply_in_pieces_is_read_whole),
        TEST(a_damaged_reply_costs_no_time_out),
        TEST(another_units_reply_is_refused_with_both_ids),
        TEST(a_late_reply_is_drained_counted_and_explained),
        TEST(a_reply_that_outlasts_the_guard_is_not_believed),
        TEST(a_lost_request_puts_only_the_next_reply_in_doubt),
        TEST(a_probe_costs_the_others_no_guard),
        TEST(silence_is_the_longer_of_two_devices),
        TEST(a_configured_echo_is_consumed_and_compared),
        TEST(a_missing_echo_names_the_option),
        TEST(an_unexpected_echo_names_the_option_and_stops_writes),
        TEST(a_first_write_tests_for_an_echo),
        TEST(a_write_after_a_read_needs_no_test),
        TEST(nothing_is_sent_into_endless_noise),
    };
    transport = TRANSPORT_SERIAL;
    int failures = cmocka_run_group_tests_name("serial", tests, NULL, NULL);
    transport = TRANSPORT_RTU_OVER_TCP;
    return failures + cmocka_run_group_tests_name("rtu over tcp", tests, NULL, NULL);
}
