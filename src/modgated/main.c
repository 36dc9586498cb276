#include "base/log.h"
#include "engine/forecast.h"
#include "modgated/request.h"
#include "modgated/supervisor.h"

#include <getopt.h>
#include <limits.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sysexits.h>

static const char usage[] =
    "Usage: modgated [--config FILE] [--check [--quiet]]\n"
    "       modgated --reload PID\n"
    "Polls Modbus devices and serves their values. See modgated(8).\n"
    "\n"
    "  -c, --config FILE  the configuration (default: " MODGATE_CONFIG_FILE ")\n"
    "      --check        validate it, print each bus's read plan and load, and exit\n"
    "  -q, --quiet        with --check, print mistakes only\n"
    "      --reload PID   have that daemon reload, and fail if it refuses\n"
    "  -h, --help         show this help\n"
    "  -V, --version      show the version\n";

struct arguments {
    const char *file;
    bool check, quiet;
    pid_t daemon; // to be reloaded
};

static pid_t parse_process_id(const char *text) {
    char *end;
    long id = strtol(text, &end, 10);
    if (*end || id <= 0 || id >= INT_MAX) {
        fprintf(stderr, "modgated: --reload takes the daemon's process id, not \"%s\"\n", text);
        exit(EX_USAGE);
    }
    return (pid_t)id;
}

static struct arguments parse_arguments(int count, char **words) {
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, NULL, 'k'},
        {"quiet", no_argument, NULL, 'q'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {"reload", required_argument, NULL, 'r'},
        {0},
    };
    struct arguments arguments = {.file = MODGATE_CONFIG_FILE};
    for (int option = 0; (option = getopt_long(count, words, "c:qhV", options, NULL)) != -1;) {
        if (option == 'h' || option == 'V') {
            fputs(option == 'h' ? usage : "modgated " MODGATE_VERSION "\n", stdout);
            exit(EX_OK);
        }
        if (option == '?') {
            fputs(usage, stderr);
            exit(EX_USAGE);
        }
        arguments.file = option == 'c' ? optarg : arguments.file;
        arguments.daemon = option == 'r' ? parse_process_id(optarg) : arguments.daemon;
        arguments.check |= option == 'k';
        arguments.quiet |= option == 'q';
    }
    if (optind < count) {
        fprintf(stderr, "modgated: unexpected argument \"%s\"; name a file with --config\n", words[optind]);
        exit(EX_USAGE);
    }
    return arguments;
}

// With `as_log`, mistakes get the log's form; else they stand as editors know them. `error` gets the first.
static struct config *load(const char *file, bool as_log, struct error *error) {
    struct problems problems = {0};
    struct config *config = config_load(file, &problems);
    error_set(error, "%s", buffer_text(&problems.text));
    error->text[strcspn(error->text, "\n")] = '\0';
    if (!as_log) {
        fputs(buffer_text(&problems.text), stderr);
    }
    char *rest = problems.text.data;
    for (const char *line = NULL; as_log && (line = strsep(&rest, "\n")) && *line;) {
        log_error("%s", line);
    }
    problems_release(&problems);
    return config;
}

static int check(const struct config *config, bool quiet) {
    struct buffer text = {0};
    for (size_t i = 0; i < config->bus_count && !quiet; i++) {
        forecast_describe(&config->buses[i], &text);
    }
    if (!quiet) {
        printf("%s%s is valid\n", buffer_text(&text), config->file);
    }
    buffer_release(&text);
    return EX_OK;
}

// Returns the signals that the main thread waits for.
static sigset_t prepare_process(void) {
    // Each bus takes two descriptors, and a thread whose own heap would hold memory for nothing.
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    mallopt(M_ARENA_MAX, 1);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, RELOAD_SIGNAL);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    return signals;
}

// Returns an exit status.
static int reload(struct service *service, const char *file, struct error *error) {
    tzset();
    struct config *config = load(file, true, error);
    int status = EX_OK;
    if (!config) {
        log_error("reload refused: mend the mistakes above; the old configuration runs on");
        status = EX_CONFIG;
    } else if (!service_reconfigure(service, config, error)) {
        log_error("reload refused: %s; the old configuration runs on", error->text);
        status = EX_UNAVAILABLE;
    } else {
        log_notice("reloaded %s", config->file);
    }
    config_release(config);
    malloc_trim(0);
    return status;
}

static void serve(struct service *service, const char *file, const sigset_t *signals) {
    struct supervisor supervisor = {0};
    duration period = supervisor_period();
    struct timespec pause = duration_to_timespec(period);
    supervisor_report(&supervisor, service);
    supervisor_tell("READY=1");
    for (int caught = 0; caught != SIGINT && caught != SIGTERM;) {
        siginfo_t request;
        caught = sigtimedwait(signals, &request, period == NEVER ? NULL : &pause);
        if (caught == SIGHUP || caught == RELOAD_SIGNAL) {
            supervisor_tell("RELOADING=1");
            int status = reload(service, file, &supervisor.refusal);
            supervisor.refused = status != EX_OK;
            supervisor_report(&supervisor, service);
            supervisor_tell("READY=1");
            request_answer(&request, status);
        } else {
            supervisor_report(&supervisor, service);
        }
    }
    supervisor_tell("STOPPING=1");
    log_info("stopping");
}

int main(int count, char **words) {
    struct arguments arguments = parse_arguments(count, words);
    if (arguments.daemon) {
        return request_reload(arguments.daemon);
    }
    sigset_t signals;
    if (!arguments.check) {
        signals = prepare_process();
    }
    struct error error;
    struct config *config = load(arguments.file, getenv("JOURNAL_STREAM") != NULL, &error);
    if (!config) {
        return EX_CONFIG;
    }
    if (arguments.check) {
        int status = check(config, arguments.quiet);
        config_release(config);
        return status;
    }
    log_info("modgated " MODGATE_VERSION " starts with %s", config->file);
    struct service service;
    bool started = service_start(&service, config, supervisor_listener(), &error);
    config_release(config);
    if (started) {
        malloc_trim(0);
        serve(&service, arguments.file, &signals);
    } else {
        log_error("%s", error.text);
    }
    service_stop(&service);
    return started ? EX_OK : EX_UNAVAILABLE;
}
