// The search path and `extends`, on real folders.
#include "support.h"

#include "base/file.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const struct profile_path path = {(const char *const[]){"missing", "site"}, 2};
static char root[] = "/tmp/modgate-profiles-XXXXXX";
static struct problems problems;
static struct profile *profile;

static void save(const char *file, const char *yaml) {
    struct error error;
    assert_true(file_replace(file, yaml, strlen(yaml), 0600, &error));
}

static const struct profile *load(const char *name) {
    problems_release(&problems);
    profile_release(profile);
    return profile = profile_load(&path, name, (struct position){"modgate.yaml", 4, 2}, &problems);
}

static const struct point *find(const char *name) {
    assert_non_null(profile);
    assert_int_not_equal(profile_find(profile, name), NO_POINT);
    return &profile->points[profile_find(profile, name)];
}

static int enter_folders(void **state) {
    (void)state;
    struct error error;
    assert_true(mkdtemp(root) && chdir(root) == 0);
    assert_true(folder_create("site", 0700, &error) && folder_create("shipped", 0700, &error));
    save("shipped/heater.yaml", "title: Heater\n"
                                "line: {baud: 19200, parity: none}\n"
                                "protocol: {functions: [3, 4, 6, 16], max_read: 10}\n"
                                "templates: {degrees: {scale: 0.1, unit: C}}\n"
                                "groups:\n"
                                "  - repeat: {n: 1-2}\n"
                                "    stride: 10\n"
                                "    points:\n"
                                "      low<n>: {holding: 0, like: degrees, access: rw, volatile: true}\n"
                                "      high<n>: {holding: 1, like: degrees, access: rw, max: 90}\n"
                                "constraints: [{order: [low1, high1]}]\n");
    return setenv("MODGATE_PROFILE_DIR", "shipped", 1);
}

static int remove_entry(const char *name, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(name);
}

static int remove_folders(void **state) {
    (void)state;
    return nftw(root, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void names_are_sorted_and_listed_once(void **state) {
    (void)state;
    save("site/zone.yaml", "title: Mine\npoints: {a: {input: 0}}");
    save("shipped/zone.yaml", "title: Theirs\npoints: {a: {input: 0}}");
    save("site/notes.txt", "");
    save("site/.hidden.yaml", "");
    struct arena arena = {0};
    const char **names = profile_names(&path, &arena);
    assert_string_equal(names[0], "heater");
    assert_string_equal(names[1], "zone");
    assert_null(names[2]);
    arena_release(&arena);
    assert_string_equal(load("zone")->title, "Mine");
}

static void a_missing_profile_is_reported_where_it_was_asked_for(void **state) {
    (void)state;
    assert_null(load("heatre"));
    assert_contains(problems.text.data,
                    "modgate.yaml:4:2: there is no profile 'heatre'; did you mean 'heater'?");
    assert_null(load("boiler"));
    assert_contains(problems.text.data, "looked in missing, site, shipped and found heater");
    assert_null(load("../shipped/heater"));
    assert_contains(problems.text.data, "without folder");
    assert_null(profile_load_file(&path, "site/none.yaml", &problems));
    assert_contains(problems.text.data, "cannot read site/none.yaml");
}

static void an_extension_changes_only_what_it_gives(void **state) {
    (void)state;
    save("site/mine.yaml", "extends: heater\n"
                           "line: {baud: 9600}\n"
                           "protocol: {functions: [3, 4, 6]}\n"
                           "templates: {degrees: {unit: K}}\n"
                           "points:\n"
                           "  high2: {max: 60}\n"
                           "  low2: {input: 5, access: ro}\n"
                           "groups: [{points: {extra: {holding: 7, like: degrees}}}]\n"
                           "constraints: [{order: [high1, high2]}]\n");
    assert_non_null(load("mine"));
    assert_string_equal(profile->name, "mine");
    assert_string_equal(profile->title, "Heater");
    assert_true(line_equal(&profile->line, &(struct line){9600, PARITY_NONE, 1}));
    assert_true(profile->protocol.max_read == 10 && !profile->protocol.functions[16]);
    assert_true(profile->point_count == 5 && profile->constraint_count == 2);
    assert_true(find("high1")->view.max == 90 && find("high2")->view.max == 60);
    assert_true(find("high2")->address == 11 && find("high2")->access == ACCESS_RW);
    assert_true(find("low2")->table == TABLE_INPUT && find("low2")->address == 5);
    assert_true(find("extra")->view.decimals == 1);
    assert_string_equal(find("low1")->view.unit, "K");
}

static void a_misspelt_override_gets_a_suggestion(void **state) {
    (void)state;
    save("site/typo.yaml", "extends: heater\npoints: {hihg1: {max: 60}}");
    assert_null(load("typo"));
    assert_contains(problems.text.data, "site/typo.yaml:2:10: the extended profile has no point 'hihg1'");
    assert_contains(problems.text.data, "did you mean 'high1'?");
}

static void a_profile_extends_its_namesake_and_follows_its_changes(void **state) {
    (void)state;
    save("shipped/pump.yaml", "points: {speed: {input: 0}}");
    save("site/pump.yaml", "extends: pump\npoints: {speed: {unit: rpm}}");
    uint64_t before = load("pump")->fingerprint;
    assert_string_equal(find("speed")->view.unit, "rpm");
    struct profile *by_file = profile_load_file(&path, "./site/pump.yaml", &problems);
    assert_string_equal(by_file->name, "pump");
    assert_true(by_file->fingerprint == before);
    profile_release(by_file);
    save("shipped/pump.yaml", "points: {speed: {input: 1}}");
    assert_true(load("pump")->fingerprint != before);
}

static void circles_and_long_chains_of_extensions_are_refused(void **state) {
    (void)state;
    save("site/egg.yaml", "extends: hen");
    save("site/hen.yaml", "extends: egg");
    assert_null(load("egg"));
    assert_contains(problems.text.data, "site/hen.yaml:1:10: the profiles extend each other in a circle");
    save("site/self.yaml", "extends: self");
    assert_null(load("self"));
    assert_contains(problems.text.data, "extends itself");
    for (int i = 0; i < 9; i++) {
        char file[32], yaml[32];
        text_print(file, sizeof(file), "site/link%d.yaml", i);
        text_print(yaml, sizeof(yaml), "extends: link%d", i + 1);
        save(file, i < 8 ? yaml : "points: {a: {input: 0}}");
    }
    assert_non_null(load("link1"));
    assert_null(load("link0"));
    assert_contains(problems.text.data, "limit of 8 files");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_are_sorted_and_listed_once),
        cmocka_unit_test(a_missing_profile_is_reported_where_it_was_asked_for),
        cmocka_unit_test(an_extension_changes_only_what_it_gives),
        cmocka_unit_test(a_misspelt_override_gets_a_suggestion),
        cmocka_unit_test(a_profile_extends_its_namesake_and_follows_its_changes),
        cmocka_unit_test(circles_and_long_chains_of_extensions_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_folders, remove_folders);
}
