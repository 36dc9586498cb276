// What a command is, and what it is given.
#pragma once

#include "modgatectl/client.h"

enum {
    OPTION_LIMIT = 8,
    ANY_NUMBER = 1 << 30
};

struct command_option {
    const char *name;     // without the dashes
    const char *argument; // its name in the help; NULL for a flag
    const char *help;
};

struct invocation {
    struct client *client;
    bool json;
    const char **operands;
    size_t operand_count;
    // In the order of the command's options: NULL if absent, "" for a flag that is given.
    const char *options[OPTION_LIMIT];
};

struct command {
    const char *name, *operands, *summary;
    size_t least_operands, most_operands;
    struct command_option options[OPTION_LIMIT];
    enum exit_code (*run)(const struct invocation *invocation);
};
