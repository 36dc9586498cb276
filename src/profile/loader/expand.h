// Unrolls groups and repeats into flat lists.
#pragma once

#include "profile/loader/draft.h"
#include "profile/loader/layers.h"

// A constraint, or a thermostat with its name, with the variables replaced.
struct clause {
    const struct node *name, *value;
    struct clause *next;
};

struct clauses {
    struct clause *first, *last;
    size_t count;
};

// Starts zeroed; lives in the loader's scratch arena.
struct expansion {
    struct draft *first, *last; // with unique names
    size_t count;
    struct clauses constraints, thermostats;
};

// False if a limit was passed.
bool expand_layers(struct loader *loader, const struct layers *layers, struct expansion *expansion);
