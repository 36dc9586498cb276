// A call that waits for a job of the engine.
#pragma once

#include "http/call.h"

// Takes the job, and the call's `context`. If the job succeeds `answer` runs on the HTTP thread; any other
// outcome is answered as a problem.
void errand_run(struct call *call, struct job *job, void (*answer)(struct call *call, const struct job *job));
