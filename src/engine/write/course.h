// The course of a write: the registers for each value, in an order in which every state on the way is
// legal. Pure.
#pragma once

#include "engine/job.h"
#include "profile/rules.h"

struct step {
    struct job_item *item;
    uint16_t words[POINT_REGISTER_LIMIT];
    struct view view; // in which the words have their meaning
    bool needed;      // false if the device holds the value, and a write would only wear it
};

// Sets one step for each of the job's items, in order. False if the job has failed.
bool course_plan(struct job *job, const struct image *state, wall_time now, struct step *steps);
// Whether the device, in this state, takes the step; it adds the other bits of the point's registers to it.
// False if the job has failed.
bool course_check(struct job *job, const struct image *state, struct step *step);
