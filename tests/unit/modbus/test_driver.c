// What a pty lacks. This program's ioctl() stands in for a UART's driver, to libmodbus as well.
#include "peer.h"

#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct driver {
    struct serial_rs485 rs485;
    struct serial_struct info;
    int lines;
    char levels[16]; // of RTS, at each change
    mono_time times[16];
    unsigned top_baud; // or 0
} driver;

static void driver_set_lines(int lines) {
    size_t count = strlen(driver.levels);
    if ((lines ^ driver.lines) & TIOCM_RTS && count + 1 < sizeof(driver.levels)) {
        driver.levels[count] = lines & TIOCM_RTS ? '1' : '0';
        driver.times[count] = clock_mono();
    }
    driver.lines = lines;
}

static bool driver_handle(unsigned long request, void *argument) {
    switch (request) {
    case TIOCGRS485:
        return memcpy(argument, &driver.rs485, sizeof(driver.rs485));
    case TIOCSRS485:
        return memcpy(&driver.rs485, argument, sizeof(driver.rs485));
    case TIOCGSERIAL:
        return memcpy(argument, &driver.info, sizeof(driver.info));
    case TIOCSSERIAL:
        return memcpy(&driver.info, argument, sizeof(driver.info));
    case TIOCMGET:
        return memcpy(argument, &driver.lines, sizeof(driver.lines));
    case TIOCMSET:
        driver_set_lines(*(int *)argument);
        return true;
    case TIOCMBIS:
        driver_set_lines(driver.lines | *(int *)argument);
        return true;
    case TIOCMBIC:
        driver_set_lines(driver.lines & ~*(int *)argument);
        return true;
    default:
        return false;
    }
}

int ioctl(int fd, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TCSETS2 && driver.top_baud) {
        ((struct termios2 *)argument)->c_ospeed = driver.top_baud;
    }
    return driver_handle(request, argument) ? 0 : (int)syscall(SYS_ioctl, fd, request, argument);
}

static void read_with(struct peer *peer, bool rs485, enum rts_mode rts) {
    peer->settings.rs485 = rs485;
    peer->settings.rts = rts;
    peer_relink(peer);
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), R), ANSWER_OK);
}

static void rts_is_raised_for_the_whole_request_at_each_rate(void **state) {
    struct peer *peer = *state;
    read_with(peer, false, RTS_UP);
    struct exchange slow = reading(0, 1, PATIENT);
    slow.line.baud = 1200;
    assert_int_equal(peer_play(peer, slow, R), ANSWER_OK);
    assert_string_equal(driver.levels, "01010");
    assert_true(driver.times[4] - driver.times[3] >= 8 * 11 * SECOND / 1200);
}

static void rts_can_be_lowered_instead(void **state) {
    read_with(*state, false, RTS_DOWN);
    assert_string_equal(driver.levels, "01");
}

static void the_kernels_mode_keeps_the_boards_level_unless_one_is_given(void **state) {
    driver.rs485 = (struct serial_rs485){.flags = SER_RS485_RTS_AFTER_SEND, .delay_rts_after_send = 2};
    read_with(*state, true, RTS_NONE);
    assert_int_equal(driver.rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_AFTER_SEND);
    read_with(*state, true, RTS_UP);
    assert_int_equal(driver.rs485.flags, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);
    assert_int_equal(driver.rs485.delay_rts_after_send, 2);
    assert_string_equal(driver.levels, "");
}

static void low_latency_is_asked_for(void **state) {
    read_with(*state, false, RTS_NONE);
    assert_int_equal(driver.info.flags, ASYNC_LOW_LATENCY);
}

static void a_rate_that_the_driver_lacks_is_refused(void **state) {
    struct peer *peer = *state;
    driver.top_baud = 57600;
    assert_int_equal(peer_play(peer, reading(0, 1, PATIENT), NULL), ANSWER_NOT_SENT);
    assert_contains(peer->answer.why.text, "runs at 57600 baud when asked for 115200");
}

static int set_up(void **state) {
    driver = (struct driver){.lines = TIOCM_RTS}; // opening a port raises it
    *state = peer_create(TRANSPORT_SERIAL);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(rts_is_raised_for_the_whole_request_at_each_rate),
        TEST(rts_can_be_lowered_instead),
        TEST(the_kernels_mode_keeps_the_boards_level_unless_one_is_given),
        TEST(low_latency_is_asked_for),
        TEST(a_rate_that_the_driver_lacks_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
