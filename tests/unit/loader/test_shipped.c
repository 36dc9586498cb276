// Everything in profiles/ loads.
#include "support.h"

#include <stdlib.h>

static void every_shipped_profile_loads(void **state) {
    (void)state;
    setenv("MODGATE_PROFILE_DIR", SOURCE_ROOT "/profiles", 1);
    struct arena arena = {0};
    struct problems problems = {0};
    size_t count = 0;
    for (const char **name = profile_names(NULL, &arena); *name; name++, count++) {
        profile_release(profile_load(NULL, *name, (struct position){"test", 1, 1}, &problems));
    }
    assert_string_equal(buffer_text(&problems.text), "");
    assert_true(count >= 5);
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_shipped_profile_loads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
