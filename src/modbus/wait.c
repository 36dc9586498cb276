#include "modbus/wait.h"

#include <errno.h>
#include <poll.h>

struct readiness wait_until(int fd, short events, int wake_fd, mono_time until) {
    struct pollfd fds[] = {{.fd = fd, .events = events}, {.fd = wake_fd, .events = POLLIN}};
    int count;
    do {
        struct timespec left = duration_to_timespec(until - clock_mono());
        count = ppoll(fds, wake_fd < 0 ? 1 : 2, until == NEVER ? NULL : &left, NULL);
    } while (count < 0 && errno == EINTR);
    return (struct readiness){.ready = fds[0].revents != 0, .woken = fds[1].revents != 0};
}
