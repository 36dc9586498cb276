// farm [-r] COUNT
//
// Modbus/TCP devices that answer register reads at once, each on a loopback port of its own. Prints the ports
// in one line, and then the number of replies so far for each line of its input. With -r the devices are
// restless: every register differs from one reply to the next.
#include "tool.h"

#include <inttypes.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    REQUEST_SIZE = 12,
    REPLY_HEAD_SIZE = 9,
    MAX_READ = 125,
    BATCH = 64
};

enum role {
    ROLE_INPUT,
    ROLE_LISTENER,
    ROLE_CLIENT
};

struct farm {
    int epoll_fd;
    bool restless;
    int64_t replies;
    int64_t period; // of the values in `registers`
    uint8_t registers[2 * MAX_READ];
};

static void farm_watch(struct farm *farm, int fd, enum role role) {
    struct epoll_event event = {.events = EPOLLIN, .data.u64 = (uint64_t)role << 32 | (unsigned)fd};
    must(epoll_ctl(farm->epoll_fd, EPOLL_CTL_ADD, fd, &event) == 0, "epoll_ctl");
}

static unsigned farm_add_device(struct farm *farm) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof(address);
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    must(fd >= 0 && setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
             bind(fd, (struct sockaddr *)&address, size) == 0 && listen(fd, 4) == 0 &&
             getsockname(fd, (struct sockaddr *)&address, &size) == 0,
         "listen");
    farm_watch(farm, fd, ROLE_LISTENER);
    return ntohs(address.sin_port);
}

static void farm_measure(struct farm *farm) {
    int64_t period = farm->restless ? farm->replies + 1 : time_now() / MEASUREMENT_PERIOD;
    for (unsigned address = 0; period != farm->period && address < MAX_READ; address++) {
        word_put(farm->registers + 2 * address,
                 register_value(farm->restless ? 2 * address : address, period));
    }
    farm->period = period;
}

static void farm_answer(struct farm *farm, int fd) {
    uint8_t frame[REPLY_HEAD_SIZE + 2 * MAX_READ];
    if (recv(fd, frame, REQUEST_SIZE, MSG_WAITALL) != REQUEST_SIZE) {
        close(fd);
        return;
    }
    unsigned address = word_at(frame + 8), count = word_at(frame + 10);
    if (frame[7] != 3 || address + count > MAX_READ) {
        errx(EXIT_FAILURE, "the devices have only function 3, and %d registers", MAX_READ);
    }
    farm_measure(farm);
    word_put(frame + 4, 3 + 2 * count);
    frame[8] = (uint8_t)(2 * count);
    memcpy(frame + REPLY_HEAD_SIZE, farm->registers + 2 * address, 2 * count);
    farm->replies += send(fd, frame, REPLY_HEAD_SIZE + 2 * count, MSG_NOSIGNAL) > 0;
}

static void farm_handle(struct farm *farm, enum role role, int fd) {
    char line[16];
    if (role == ROLE_CLIENT) {
        farm_answer(farm, fd);
    } else if (role == ROLE_LISTENER) {
        farm_watch(farm, accept(fd, NULL, NULL), ROLE_CLIENT);
    } else if (read(fd, line, sizeof(line)) > 0) {
        printf("%" PRId64 "\n", farm->replies);
    } else {
        exit(EXIT_SUCCESS);
    }
}

int main(int argc, char **argv) {
    struct rlimit files;
    must(getrlimit(RLIMIT_NOFILE, &files) == 0, "getrlimit");
    files.rlim_cur = files.rlim_max;
    must(setrlimit(RLIMIT_NOFILE, &files) == 0, "setrlimit");
    setlinebuf(stdout);

    struct farm farm = {.epoll_fd = epoll_create1(0), .restless = getopt(argc, argv, "r") == 'r'};
    for (int count = take_number(&argv[argc - 1]); count > 0; count--) {
        printf("%u ", farm_add_device(&farm));
    }
    putchar('\n');
    farm_watch(&farm, STDIN_FILENO, ROLE_INPUT);
    for (;;) {
        struct epoll_event events[BATCH];
        int count = epoll_wait(farm.epoll_fd, events, BATCH, -1);
        for (int i = 0; i < count; i++) {
            farm_handle(&farm, (enum role)(events[i].data.u64 >> 32), (int)(uint32_t)events[i].data.u64);
        }
    }
}
