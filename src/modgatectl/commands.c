#include "modgatectl/commands.h"

// Each is defined by its file in commands/.
extern const struct command command_status;
extern const struct command command_get;
extern const struct command command_set;
extern const struct command command_watch;
extern const struct command command_trace;
extern const struct command command_scan;
extern const struct command command_backup;
extern const struct command command_restore;
extern const struct command command_unlock_reset;
extern const struct command command_list;

const struct command *const commands[] = {
    &command_status, &command_get,     &command_set,          &command_watch, &command_trace, &command_scan,
    &command_backup, &command_restore, &command_unlock_reset, &command_list,  NULL,
};
