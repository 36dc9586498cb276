// loop [-p PERIOD_MS] [-s SILENCE_US] [-t] -r UNIT:FUNCTION:ADDRESS:COUNT... TARGET...
//
// The bare libmodbus loop: one thread makes each read of each target in turn, and does nothing with the
// values. A target is the path of a serial port, or a loopback port. With -t it prints the time that each
// read took.
#include "tool.h"

#include <errno.h>
#include <inttypes.h>
#include <modbus.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

enum {
    READ_LIMIT = 64,
    TARGET_LIMIT = 1000
};

struct read {
    int unit, function, address, count;
};

struct loop {
    int64_t period, silence;
    bool prints_times;
    struct read reads[READ_LIMIT];
    modbus_t *targets[TARGET_LIMIT];
    int read_count, target_count;
};

static modbus_t *target_open(char *target) {
    // A pty has no parity; the wire counts 11 bits a character whatever is set.
    modbus_t *context = *target == '/' ? modbus_new_rtu(target, 19200, 'N', 8, 2)
                                       : modbus_new_tcp("127.0.0.1", take_number(&target));
    must(context && modbus_connect(context) == 0, "connect");
    modbus_set_response_timeout(context, 10, 0);
    return context;
}

static void loop_read(const struct loop *loop, modbus_t *target, const struct read *read) {
    uint16_t words[MODBUS_MAX_READ_REGISTERS];
    int64_t began = loop->prints_times ? time_now() : 0;
    modbus_set_slave(target, read->unit);
    int count = read->function == 3 ? modbus_read_registers(target, read->address, read->count, words)
                                    : modbus_read_input_registers(target, read->address, read->count, words);
    if (count != read->count) {
        errx(EXIT_FAILURE, "unit %d: %s", read->unit, modbus_strerror(errno));
    }
    if (loop->prints_times) {
        printf("%" PRId64 "\n", time_now() - began);
    }
    if (loop->silence) {
        sleep_until(time_now() + loop->silence);
    }
}

static void loop_run(const struct loop *loop) {
    for (int64_t due = time_now();;) {
        for (int target = 0; target < loop->target_count; target++) {
            for (int read = 0; read < loop->read_count; read++) {
                loop_read(loop, loop->targets[target], &loop->reads[read]);
            }
        }
        if (loop->period) {
            due += loop->period;
            sleep_until(due);
        }
    }
}

int main(int argc, char **argv) {
    static struct loop loop;
    for (int option; (option = getopt(argc, argv, "p:s:tr:")) != -1;) {
        if (option == 'p') {
            loop.period = take_number(&optarg) * MILLISECOND;
        } else if (option == 's') {
            loop.silence = take_number(&optarg) * MICROSECOND;
        } else if (option == 't') {
            loop.prints_times = true;
        } else if (option == 'r' && loop.read_count < READ_LIMIT) {
            struct read *read = &loop.reads[loop.read_count++];
            read->unit = take_number(&optarg);
            read->function = take_number(&optarg);
            read->address = take_number(&optarg);
            read->count = take_number(&optarg);
        } else {
            return EXIT_FAILURE;
        }
    }
    while (optind < argc && loop.target_count < TARGET_LIMIT) {
        loop.targets[loop.target_count++] = target_open(argv[optind++]);
    }
    prctl(PR_SET_TIMERSLACK, 1UL);
    setlinebuf(stdout);
    loop_run(&loop);
}
