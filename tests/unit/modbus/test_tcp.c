#include "peer.h"

#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define REPLY "id 00 00 00 05 01 03 02 00 2A"

static void assert_reads(struct peer *peer, uint64_t connects) {
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), REPLY), ANSWER_OK);
    assert_int_equal(peer_value(peer), 42);
    assert_int_equal(link_counters(peer->link).connects, connects);
}

static void each_request_has_its_own_transaction_id(void **state) {
    struct peer *peer = *state;
    assert_reads(peer, 1);
    assert_bytes(peer->request, "00 01 00 00 00 06 01 03 00 00 00 01");
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "id 00 ~16 00 00 05 01 03 ~16 02 00 2A"),
                     ANSWER_OK);
    assert_bytes(peer->answer.received, "00 02 00 00 00 05 01 03 02 00 2A");
}

static void a_silent_peer_is_dialled_again(void **state) {
    struct peer *peer = *state;
    for (uint64_t connects = 1; connects <= 3; connects++) {
        assert_reads(peer, connects);
        assert_int_equal(peer_play(peer, reading(0, 1, BRIEF), ""), ANSWER_TIMEOUT);
    }
}

static void a_late_reply_is_never_the_next_one(void **state) {
    struct peer *peer = *state;
    assert_reads(peer, 1);
    struct exchange probe = reading(100, 1, BRIEF);
    probe.probing = true;
    assert_int_equal(peer_play(peer, probe, ""), ANSWER_TIMEOUT);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "old 00 00 00 05 01 03 02 00 07 ~16 " REPLY),
                     ANSWER_OK);
    assert_int_equal(peer_value(peer), 42);
    assert_int_equal(link_counters(peer->link).late_replies, 1);
    assert_reads(peer, 1);
}

static void a_probe_renews_a_connection_on_which_nobody_answers(void **state) {
    struct peer *peer = *state;
    struct exchange probe = reading(0, 1, BRIEF);
    probe.probing = true;
    assert_int_equal(peer_play(peer, probe, ""), ANSWER_TIMEOUT);
    assert_reads(peer, 2);
}

static void another_unit_id_needs_the_option(void **state) {
    struct peer *peer = *state;
    struct exchange exchange = reading(0, 1, PATIENT);
    assert_int_equal(peer_play(peer, exchange, "id 00 00 00 05 FF 03 02 00 2A"), ANSWER_GARBLED);
    assert_contains(peer->answer.why.text, "unit 1 was asked, but the reply names unit 255");
    exchange.any_unit_id = true;
    assert_int_equal(peer_play(peer, exchange, "id 00 00 00 05 FF 03 02 00 2A"), ANSWER_OK);
}

static void an_impossible_header_renews_the_connection(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "id 00 00 FF FF 01"), ANSWER_GARBLED);
    assert_reads(peer, 2);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "id 00 01 00 05 01 03 02 00 2A"),
                     ANSWER_GARBLED);
    assert_reads(peer, 3);
    peer_say(peer, "48 54 54 50");
    assert_reads(peer, 4);
}

static void half_a_reply_is_not_completed_by_the_next(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, AMPLE), "id 00 00 00 05 01 03 02"), ANSWER_GARBLED);
    assert_reads(peer, 2);
}

static void exceptions_and_misfits_keep_the_connection(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), "id 00 00 00 03 01 83 0B"), ANSWER_EXCEPTION);
    assert_int_equal(peer->answer.exception, 0x0B);
    assert_int_equal(peer_play(peer, reading(0, 2, PATIENT), REPLY), ANSWER_GARBLED);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "id 00 00 00 06 01 06 00 05 00 08"),
                     ANSWER_GARBLED);
    assert_reads(peer, 1);
}

static void a_close_costs_a_request_only_if_one_is_in_flight(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, DAY), "close"), ANSWER_CUT_OFF);
    assert_reads(peer, 2);
    peer_say(peer, "close");
    assert_reads(peer, 3);
    peer_hang_up(peer);
    usleep(100000);
    assert_int_equal(peer_play(peer, writing(6, 5, 7, PATIENT), "echo"), ANSWER_OK);
}

static void every_connect_waits_out_the_delay(void **state) {
    struct peer *peer = *state;
    peer->settings.connect_delay = 200 * MILLISECOND;
    peer_relink(peer);
    for (uint64_t connects = 1; connects <= 2; connects++) {
        mono_time before = clock_mono();
        assert_reads(peer, connects);
        assert_true(peer->request_at - before >= peer->settings.connect_delay);
        peer_say(peer, "close");
    }
}

static void connecting_and_idling_can_be_interrupted(void **state) {
    struct peer *peer = *state;
    int cancel_fd = eventfd(1, 0);
    peer->settings.connect_delay = DAY;
    link_destroy(peer->link);
    peer->link = link_create(&peer->settings, cancel_fd);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), NULL), ANSWER_NOT_SENT);
    assert_true(link_idle(peer->link, NEVER, cancel_fd));
    close(cancel_fd);
}

static void a_name_is_resolved_and_a_refusal_explained(void **state) {
    struct peer *peer = *state;
    peer->settings.host = "localhost";
    peer_relink(peer);
    assert_reads(peer, 1);
    shutdown(peer->listener, SHUT_RD); // no longer listening
    peer_say(peer, "close");
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), NULL), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, "Connection refused");
    // An empty label: the resolver refuses it without asking a server.
    peer->settings.host = "no..name";
    peer_relink(peer);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), NULL), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, "the name no..name does not resolve");
}

static void a_thousand_links_work_on_high_descriptors(void **state) {
    (void)state;
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &limit), 0);
    limit.rlim_cur = limit.rlim_max;
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &limit), 0);
    struct peer *peers[1000];
    for (size_t i = 0; i < LENGTH(peers); i++) {
        peers[i] = peer_create(i % 2 ? TRANSPORT_TCP : TRANSPORT_RTU_OVER_TCP);
        assert_int_equal(peer_play(peers[i], reading(0, 1, PATIENT), i % 2 ? REPLY : R), ANSWER_OK);
    }
    struct peer *serial = peer_create(TRANSPORT_SERIAL);
    assert_true(serial->fd > 1024);
    assert_int_equal(peer_play(serial, reading(0, 1, PATIENT), R), ANSWER_OK);
    peer_destroy(serial);
    for (size_t i = 0; i < LENGTH(peers); i++) {
        peer_destroy(peers[i]);
    }
}

static int set_up(void **state) {
    *state = peer_create(TRANSPORT_TCP);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_request_has_its_own_transaction_id),
        TEST(a_silent_peer_is_dialled_again),
        TEST(a_late_reply_is_never_the_next_one),
        TEST(a_probe_renews_a_connection_on_which_nobody_answers),
        TEST(another_unit_id_needs_the_option),
        TEST(an_impossible_header_renews_the_connection),
        TEST(half_a_reply_is_not_completed_by_the_next),
        TEST(exceptions_and_misfits_keep_the_connection),
        TEST(a_close_costs_a_request_only_if_one_is_in_flight),
        TEST(every_connect_waits_out_the_delay),
        TEST(connecting_and_idling_can_be_interrupted),
        TEST(a_name_is_resolved_and_a_refusal_explained),
        cmocka_unit_test(a_thousand_links_work_on_high_descriptors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
