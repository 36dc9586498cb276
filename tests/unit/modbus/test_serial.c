#include "peer.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

static struct termios2 termios_of(const struct peer *peer) {
    struct termios2 termios;
    assert_int_equal(ioctl(peer->fd, TCGETS2, &termios), 0);
    return termios;
}

static void assert_refused(struct peer *peer, const char *words) {
    assert_int_equal(peer_play(peer, reading(0, 1, BRIEF), NULL), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, words);
    assert_contains(peer->answer.why.text, peer->settings.path);
}

static void each_exchange_has_its_own_line(void **state) {
    struct peer *peer = *state;
    const struct line lines[] = {{56000, PARITY_EVEN, 1}, {9600, PARITY_NONE, 2}, {14400, PARITY_ODD, 1}};
    for (size_t i = 0; i < 2 * LENGTH(lines); i++) {
        struct exchange exchange = reading(0, 1, PATIENT);
        exchange.line = lines[i % LENGTH(lines)];
        assert_int_equal(peer_play(peer, exchange, R), ANSWER_OK);
        struct termios2 termios = termios_of(peer);
        assert_int_equal(termios.c_ospeed, exchange.line.baud);
        assert_int_equal(!!(termios.c_iflag & INPCK), exchange.line.parity != PARITY_NONE);
        assert_int_equal(!!(termios.c_cflag & PARODD), exchange.line.parity == PARITY_ODD);
        assert_int_equal(!!(termios.c_cflag & CSTOPB), exchange.line.stop_bits == 2);
    }
    assert_int_equal(link_counters(peer->link).connects, 1);
}

static void a_held_port_is_left_undisturbed_until_it_is_free(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    struct link *holder = peer->link;
    peer->link = link_create(&peer->settings, -1);
    assert_refused(peer, "in use by another process");
    assert_int_equal(termios_of(peer).c_ospeed, 115200);
    link_destroy(holder);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
}

static duration cpu_time(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void an_unplugged_adapter_is_closed_and_reopened(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
    peer_hang_up(peer);
    duration before = cpu_time();
    assert_false(link_idle(peer->link, clock_mono() + SECOND, -1));
    assert_true(cpu_time() - before < SECOND / 10);
    assert_refused(peer, "does not exist");
    peer_plug(peer);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
}

static void unplugging_ends_an_exchange_at_once(void **state) {
    struct peer *peer = *state;
    assert_int_equal(peer_play(peer, reading(0, 1, DAY), "01 03 close"), ANSWER_CUT_OFF);
    assert_contains(peer->answer.why.text, "has gone away");
}

static void a_forbidden_port_names_the_group(void **state) {
    struct peer *peer = *state;
    assert_int_equal(fchmod(peer->slave, 0), 0);
    bool root = geteuid() == 0; // who may open anything
    assert_true(!root || seteuid(65534) == 0);
    struct exchange exchange = reading(0, 1, BRIEF);
    link_exchange(peer->link, &exchange, &peer->answer);
    assert_true(!root || seteuid(0) == 0);
    assert_contains(peer->answer.why.text, "dialout");
}

static void what_a_port_cannot_do_is_named(void **state) {
    struct peer *peer = *state;
    peer->settings.rts = RTS_UP;
    peer_relink(peer);
    assert_refused(peer, "remove `rts`");
    peer->settings.rs485 = true;
    peer_relink(peer);
    assert_refused(peer, "remove `rs485`");
    peer->settings.path = "/dev/null";
    peer_relink(peer);
    assert_refused(peer, "not a serial port");
}

static int set_up(void **state) {
    *state = peer_create(TRANSPORT_SERIAL);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_exchange_has_its_own_line),
        TEST(a_held_port_is_left_undisturbed_until_it_is_free),
        TEST(an_unplugged_adapter_is_closed_and_reopened),
        TEST(unplugging_ends_an_exchange_at_once),
        TEST(a_forbidden_port_names_the_group),
        TEST(what_a_port_cannot_do_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
