#include "modgatectl/commands.h"

// Each is defined by its file in commands/.
extern const struct command command_status;
extern const struct command command_get;

const struct command *const commands[] = {
    &command_status,
    &command_get,
    NULL,
};
