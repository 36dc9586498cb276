// What the program tells a script: see modgatectl(1).
#pragma once

enum exit_code {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_INCOMPLETE = 2,
    EXIT_UNREACHABLE = 3,
    EXIT_DENIED = 4,
    EXIT_NOT_FOUND = 5,
    EXIT_REFUSED = 6,
    EXIT_UNAVAILABLE = 7,
    EXIT_OUTCOME_UNKNOWN = 8,
    EXIT_USAGE = 64,
    EXIT_BAD_FILE = 65,
    EXIT_INTERRUPTED = 130
};
