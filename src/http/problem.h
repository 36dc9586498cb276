// Errors as application/problem+json (RFC 9457).
#pragma once

#include "http/call.h"

enum http_problem {
    PROBLEM_BAD_REQUEST,
    PROBLEM_UNAUTHORIZED,
    PROBLEM_FORBIDDEN,
    PROBLEM_NOT_FOUND,
    PROBLEM_METHOD_NOT_ALLOWED,
    PROBLEM_WRONG_STATE,
    PROBLEM_TOO_LARGE,
    PROBLEM_INVALID_VALUE,
    PROBLEM_UNAVAILABLE,
};

// The detail says what to do, and may quote any bytes that the client sent. Returns false, so that a check
// can end in `return problem_answer(...)`.
PRINTF_LIKE(3) bool problem_answer(struct call *call, enum http_problem problem, const char *format, ...);
// For a job whose outcome is not OUTCOME_OK.
void problem_answer_job(struct call *call, const struct job *job);
