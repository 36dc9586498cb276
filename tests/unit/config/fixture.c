#include "fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char plain[] = "points:\n"
                            "  room_temperature: {input: 0}\n"
                            "  duct_temperature: {input: 1}\n"
                            "  setpoint: {holding: 0, access: rw, poll: setting}\n"
                            "  model: {holding: 1, poll: once}\n"
                            "  log: {holding: 2, poll: demand}\n"
                            "  reset: {holding: 3, access: command}\n";
static const char picky[] =
    "line: {baud: 19200, parity: none, stop_bits: 2, bauds: [9600, 19200], framings: [8N2, 8E1]}\n"
    "unit_id: 7\n"
    "unit_ids: [1-31, 254]\n"
    "protocol: {timeout: 200ms}\n"
    "unlock: {holding: 128, code: [password, serial_number], type: bcd16, open_when: {open: true},\n"
    "         lasts: 60s, max_attempts: 3}\n"
    "points:\n"
    "  open: {holding: 128, bits: 15}\n"
    "  relay: {coil: 0, access: rw, needs_unlock: true}\n"
    "  clock: {holding: 0, format: clock, fields: [year, month, day, hour, minute], access: rw}\n";

static char *folder;
static struct config *config;
static struct problems problems;

void file_write(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

int site_create(void **state) {
    (void)state;
    char pattern[] = "/tmp/modgate-config-XXXXXX";
    assert_true(mkdtemp(pattern) && chdir(pattern) == 0 && mkdir("profiles", 0700) == 0);
    folder = getcwd(NULL, 0);
    file_write("profiles/plain.yaml", plain);
    file_write("profiles/picky.yaml", picky);
    unsetenv("CREDENTIALS_DIRECTORY");
    return setenv("MODGATE_PROFILE_DIR", "profiles", 1);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int site_destroy(void **state) {
    (void)state;
    config_release(config);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

bool is_in_site(const char *path, const char *name) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' && strcmp(path + length + 1, name) == 0;
}

static void parse(const char *yaml) {
    config_release(config);
    problems_release(&problems);
    config = config_parse("f", yaml, strlen(yaml), &problems);
}

const struct config *load(const char *yaml) {
    parse(yaml);
    assert_string_equal(buffer_text(&problems.text), "");
    assert_non_null(config);
    return config;
}

const char *refusal(const char *yaml) {
    parse(yaml);
    assert_null(config);
    return buffer_text(&problems.text);
}
