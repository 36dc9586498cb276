// Answers a query from the file and from what the recorder has not yet committed.
#pragma once

#include "history/recorder.h"

// Gives up when it takes too long, or once `cancelled` is set. Does not call the query's `done`.
void reader_answer(struct history_query *query, struct recorder *recorder, wall_time now,
                   const atomic_bool *cancelled);
