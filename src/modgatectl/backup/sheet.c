#include "modgatectl/backup/sheet.h"

#include "base/clock.h"
#include "modgatectl/backup/quantity.h"
#include "modgatectl/terminal.h"

#include <ctype.h>
#include <string.h>
#include <wchar.h>

enum {
    COMMENT_COLUMN = 56
};

static json_t *setting_names(const struct survey *survey) {
    json_t *names = json_array(), *point;
    const char *name;
    json_object_foreach(survey->points, name, point) {
        if (survey_is_setting(survey, name)) {
            json_array_append_new(names, json_string(name));
        }
    }
    return names;
}

static json_t *sheet_assemble(const struct survey *survey, const json_t *names) {
    json_t *settings = json_object(), *unread = json_object();
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_text(json_array_get(names, i)), *why = survey_why_unread(survey, name);
        if (!why) {
            json_object_set_new(settings, name, quantity_stored(json_object_get(survey->readings, name)));
        } else if (!survey_lacks(survey, name)) {
            json_object_set_new(unread, name, json_string(why));
        }
    }
    char now[TIME_TEXT_SIZE];
    wall_time_format(clock_wall(), now);
    const char *model = survey_model(survey);
    bool complete = json_object_size(unread) == 0;
    json_t *sheet = json_pack("{so ss ss ss* ss so sO* sb}", "modgate_backup", json_count(BACKUP_VERSION),
                              "profile", json_member_text(survey->summary, "profile"), "device",
                              survey->device, "model", *model ? model : NULL, "time", now, "settings",
                              settings, "unread", complete ? NULL : unread, "complete", complete);
    json_decref(unread);
    return sheet;
}

json_t *sheet_take(struct survey *survey) {
    json_t *names = setting_names(survey);
    json_t *sheet = survey_read(survey, names, "Reading") ? sheet_assemble(survey, names) : NULL;
    json_decref(names);
    return sheet;
}

// Whether every YAML reader takes it for this same text without quotes.
static bool is_plain(const char *text) {
    static const char *const reserved[] = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
    for (size_t i = 0; i < LENGTH(reserved); i++) {
        if (strcasecmp(text, reserved[i]) == 0) {
            return false;
        }
    }
    for (const char *at = text; *at; at++) {
        if ((isascii(*at) && !isalnum((unsigned char)*at) && !strchr(" _-./%'", *at)) ||
            (*at == ' ' && (at == text || !at[1]))) {
            return false;
        }
    }
    bool measure = (isdigit((unsigned char)text[*text == '-'])) && strchr(text, ' ');
    return measure || isalpha((unsigned char)*text);
}

// Escapes all that is not printable or that a reader takes for a blank, so text comes back as it was.
static bool text_escape(const char *text, struct buffer *out) {
    bool changed = false;
    for (size_t left = strlen(text), length = 0; left > 0; text += length, left -= length) {
        wchar_t character = (unsigned char)*text;
        length = mbrtowc(&character, text, left, &(mbstate_t){0});
        length = length > left ? 1 : length;
        if (wcwidth(character) <= 0 || character == 0xA0 || character == 0xFFFD) {
            buffer_print(out, character > 0xFFFF ? "\\U%08X" : "\\u%04X", (unsigned)character);
            changed = true;
        } else {
            buffer_print(out, "%s%.*s", strchr("\"\\", *text) ? "\\" : "", (int)length, text);
        }
    }
    return changed;
}

static void text_add(const char *text, struct buffer *line) {
    struct buffer escaped = {0};
    bool quoted = text_escape(text, &escaped) || !is_plain(text);
    buffer_print(line, quoted ? "\"%s\"" : "%s", buffer_text(&escaped));
    buffer_release(&escaped);
}

static void entry_print(const char *indent, const char *key, const json_t *value, const char *comment) {
    struct buffer line = {0}, safe = {0};
    buffer_add_text(&line, indent);
    text_add(key, &line);
    buffer_add_text(&line, ": ");
    if (json_is_string(value) && !json_is_digits(value)) {
        text_add(json_text(value), &line);
    } else {
        json_write(value, &line);
    }
    int room = COMMENT_COLUMN - (int)terminal_make_safe(buffer_text(&line), &safe);
    if (*comment) {
        buffer_print(&line, "%*s# %s", room > 2 ? room : 2, "", comment);
    }
    terminal_line(stdout, STYLE_PLAIN, "%s", buffer_text(&line));
    buffer_release(&line);
    buffer_release(&safe);
}

static void section_print(const char *key, json_t *entries, const json_t *points) {
    const char *name, *group = "";
    json_t *value;
    printf("\n%s:\n", key);
    json_object_foreach(entries, name, value) {
        const json_t *point = json_object_get(points, name);
        if (*json_member_text(point, "group") && !json_member_is(point, "group", group)) {
            fputs(*group ? "\n" : "", stdout);
            group = json_member_text(point, "group");
            terminal_line(stdout, STYLE_PLAIN, "  # %s", group);
        }
        entry_print("  ", name, value, json_member_text(point, "title"));
    }
}

void sheet_print(const json_t *sheet, const json_t *points) {
    const char *key;
    json_t *value;
    puts("# Settings of a Modbus device. To put them back: modgatectl restore DEVICE FILE");
    if (!json_member_is(sheet, "complete", "true")) {
        puts("# INCOMPLETE: the settings under `unread` are missing.");
    }
    json_object_foreach((json_t *)sheet, key, value) {
        if (json_is_object(value)) {
            section_print(key, value, points);
        } else {
            fputs(strcmp(key, "complete") == 0 ? "\n" : "", stdout);
            entry_print("", key, value, "");
        }
    }
}
