// The command line. Options are never abbreviated, so that no slip can stand for --confirm.
#pragma once

#include "modgatectl/command.h"

enum general_option {
    OPTION_URL,
    OPTION_TOKEN_FILE,
    OPTION_CA_FILE,
    OPTION_CONFIG,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_VERSION
};

struct arguments {
    const char *general[OPTION_LIMIT]; // like an invocation's options
    const struct command *command;     // may be NULL with --help or --version
    struct invocation invocation;      // without its client
};

// Release the arguments whatever the result.
bool arguments_parse(struct arguments *arguments, char **words, struct error *error);
void arguments_release(struct arguments *arguments);
// Of one command, or with NULL of the program.
void arguments_print_help(const struct command *command);
