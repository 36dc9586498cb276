#include "modgate-sim/cast.h"
#include "modgate-sim/server.h"

#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sysexits.h>
#include <unistd.h>

enum {
    GO_ON = -1
};

static const char usage[] =
    "Usage: modgate-sim PORT [OPTION...] PROFILE[@ID] [NAME=VALUE...] [PROFILE[@ID] ...]\n"
    "Plays Modbus devices from their profiles. PROFILE is a name or a YAML file.\n"
    "\n"
    "PORT is one of:\n"
    "  --pty LINK                  a serial bus, behind this symbolic link\n"
    "  --tcp [HOST:]PORT           Modbus/TCP; HOST is 127.0.0.1 unless given\n"
    "  --rtu-over-tcp [HOST:]PORT  RTU frames on a TCP connection\n"
    "\n"
    "Options:\n"
    "  --paced                     reply no sooner than on a real wire\n"
    "  --profile-dir FOLDER        look for profiles here first; may be repeated\n"
    "  --quiet                     do not log writes and refusals\n"
    "  --help, --version\n"
    "\n"
    "NAME=VALUE sets up the device before it. NAME is a point, line.baud, or unlock.PART.\n"
    "\n"
    "Example: modgate-sim --tcp 5502 ./meter.yaml@7 voltage=231.5\n";

struct options {
    enum port_kind kind;
    const char *address;
    const char **folders;
    size_t folder_count;
    bool paced, quiet;
};

static int usage_error(const char *problem) {
    fprintf(stderr, "modgate-sim: %s; see --help\n", problem);
    return EX_USAGE;
}

// GO_ON, or the exit status.
static int options_parse(struct options *options, int count, char **words) {
    static const struct option known[] = {
        {"pty", required_argument, NULL, PORT_PTY},
        {"tcp", required_argument, NULL, PORT_TCP},
        {"rtu-over-tcp", required_argument, NULL, PORT_RTU_OVER_TCP},
        {"profile-dir", required_argument, NULL, 'd'},
        {"paced", no_argument, NULL, 'p'},
        {"quiet", no_argument, NULL, 'q'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    int ports = 0;
    for (int option; (option = getopt_long(count, words, "h", known, NULL)) != -1;) {
        switch (option) {
        case 'd':
            options->folders[options->folder_count++] = optarg;
            break;
        case 'p':
            options->paced = true;
            break;
        case 'q':
            options->quiet = true;
            break;
        case 'h':
        case 'V':
            fputs(option == 'h' ? usage : "modgate-sim " MODGATE_VERSION "\n", stdout);
            return EX_OK;
        case '?':
            return usage_error("check the options");
        default:
            options->kind = (enum port_kind)option;
            options->address = optarg;
            ports++;
        }
    }
    return ports == 1 ? GO_ON : usage_error("give exactly one of --pty, --tcp and --rtu-over-tcp");
}

// A descriptor that can be read once the program is asked to stop.
static int stop_open(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    return signalfd(-1, &signals, 0);
}

static int bus_play(struct bus *bus, const struct options *options) {
    int stop = stop_open();
    struct port port;
    struct error error;
    bool opened = port_open(&port, options->kind, options->address, &error);
    if (opened) {
        for (size_t i = 0; i < bus->unit_count; i++) {
            struct unit *unit = bus->units[i];
            char line[LINE_TEXT_SIZE];
            line_format(&unit->line, line);
            unit->quiet = options->quiet;
            unit_log(unit, "%s, %s", unit->profile->title, options->kind == PORT_PTY ? line : "over TCP");
        }
        printf("listening on %s\n", port.address);
        fflush(stdout);
        server_run(bus, &port, stop);
    } else {
        fprintf(stderr, "modgate-sim: %s\n", error.text);
    }
    port_close(&port);
    close(stop);
    return opened ? EX_OK : EX_UNAVAILABLE;
}

int main(int count, char **words) {
    struct options options = {.folders = memory_alloc((size_t)count, sizeof(*options.folders))};
    int status = options_parse(&options, count, words);
    if (status == GO_ON) {
        struct bus bus = {.paced = options.paced};
        status =
            cast_build(&bus, &(struct profile_path){options.folders, options.folder_count}, words + optind);
        if (status == EX_OK) {
            status = bus_play(&bus, &options);
        }
        bus_release(&bus);
    }
    free(options.folders);
    return status;
}
