#include "support.h"

static struct profile *current;

const struct profile *loaded(const char *yaml) {
    struct problems problems = {0};
    profile_release(current);
    current = profile_parse(NULL, "test", yaml, strlen(yaml), &problems);
    if (!current) {
        fail_msg("%s", buffer_text(&problems.text));
    }
    assert_int_equal(problems.count, 0);
    return current;
}

const struct point *point_named(const char *name) {
    uint32_t index = profile_find(current, name);
    if (index == NO_POINT) {
        fail_msg("there is no point %s", name);
    }
    return &current->points[index];
}

const char *names_in(struct point_list list) {
    static struct buffer names;
    buffer_clear(&names);
    for (size_t i = 0; i < list.count; i++) {
        buffer_print(&names, "%s%s", i ? " " : "", current->points[list.items[i]].name);
    }
    return buffer_text(&names);
}

const char *refused(const char *yaml) {
    static struct problems problems;
    problems_release(&problems);
    struct profile *profile = profile_parse(NULL, "test", yaml, strlen(yaml), &problems);
    if (profile) {
        profile_release(profile);
        fail_msg("this was accepted: %s", yaml);
    }
    return buffer_text(&problems.text);
}

void assert_each_refused(const struct mistake *mistakes, size_t count) {
    size_t wrong = 0;
    for (size_t i = 0; i < count; i++) {
        const char *problems = refused(mistakes[i].yaml);
        if (!strstr(problems, mistakes[i].message) || strchr(problems, '\n') != strrchr(problems, '\n')) {
            print_error("%s\ngave\n%snot just '%s'\n\n", mistakes[i].yaml, problems, mistakes[i].message);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}
