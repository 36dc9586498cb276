#include "modgatectl/arguments.h"

#include "base/suggest.h"
#include "modgatectl/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct command_option general_options[OPTION_LIMIT] = {
    [OPTION_URL] = {"url", "URL", "the daemon (default: $MODGATE_URL, else the local one)"},
    [OPTION_TOKEN_FILE] = {"token-file", "FILE",
                           "its token (default: $MODGATE_TOKEN_FILE, else the local one)"},
    [OPTION_CA_FILE] = {"ca-file", "FILE", "the certificates to trust for HTTPS"},
    [OPTION_CONFIG] = {"config", "FILE", "the local daemon's configuration"},
    [OPTION_JSON] = {"json", NULL, "print JSON, for scripts"},
    [OPTION_HELP] = {"help", NULL, "show this help, or a command's"},
    [OPTION_VERSION] = {"version", NULL, "show the version"},
};

static int option_find(const struct command_option *options, struct suggestion *suggestion) {
    for (int i = 0; i < OPTION_LIMIT && options[i].name; i++) {
        if (strcmp(options[i].name, suggestion->typed) == 0) {
            return i;
        }
        suggestion_offer(suggestion, options[i].name);
    }
    return -1;
}

// `attached` is the text after '=', if any; else an argument is the next word.
static bool option_store(const struct command_option *option, const char *attached, char ***rest,
                         const char **value, struct error *error) {
    if (!option->argument) {
        *value = "";
        return !attached || error_set(error, "--%s takes no value", option->name);
    }
    *value = attached || !**rest ? attached : *(*rest)++;
    return (*value && **value) || error_set(error, "--%s needs its %s", option->name, option->argument);
}

static bool option_take(struct arguments *arguments, const char *word, char ***rest, struct error *error) {
    word = strcmp(word, "-h") == 0 ? "--help" : strcmp(word, "-V") == 0 ? "--version" : word;
    const char *start = word + strspn(word, "-"), *equals = strchr(start, '=');
    const char *attached = equals ? equals + 1 : NULL;
    char name[64];
    text_print(name, sizeof(name), "%.*s", (int)strcspn(start, "="), start);
    struct suggestion suggestion = {.typed = name};
    const struct command *command = arguments->command;
    int index = command ? option_find(command->options, &suggestion) : -1;
    if (index >= 0) {
        return option_store(&command->options[index], attached, rest, &arguments->invocation.options[index],
                            error);
    }
    index = option_find(general_options, &suggestion);
    if (index >= 0) {
        return option_store(&general_options[index], attached, rest, &arguments->general[index], error);
    }
    if (command && suggestion.best) {
        return error_set(error, "%s has no option --%s; did you mean --%s?", command->name, name,
                         suggestion.best);
    }
    if (command) {
        return error_set(error, "%s has no option --%s; see modgatectl %s --help", command->name, name,
                         command->name);
    }
    if (suggestion.best && suggestion.distance <= 1) {
        return error_set(error, "there is no option --%s; did you mean --%s?", name, suggestion.best);
    }
    return error_set(error, "--%s is no general option; a command's own options follow its name", name);
}

static bool command_take(struct arguments *arguments, const char *word, struct error *error) {
    if (strcmp(word, "help") == 0) {
        arguments->general[OPTION_HELP] = "";
        return true;
    }
    struct suggestion suggestion = {.typed = word};
    for (const struct command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, word) == 0) {
            arguments->command = *command;
            return true;
        }
        suggestion_offer(&suggestion, (*command)->name);
    }
    if (suggestion.best) {
        return error_set(error, "there is no command \"%s\"; did you mean \"%s\"?", word, suggestion.best);
    }
    return error_set(error, "there is no command \"%.100s\"; modgatectl --help lists them", word);
}

static bool operands_check(const struct arguments *arguments, struct error *error) {
    const struct command *command = arguments->command;
    size_t count = arguments->invocation.operand_count;
    if (!command) {
        return error_set(error, "name a command, such as status; modgatectl --help lists them");
    }
    if (count < command->least_operands || count > command->most_operands) {
        return error_set(error, "too %s arguments; the form is: modgatectl %s %s",
                         count < command->least_operands ? "few" : "many", command->name, command->operands);
    }
    return true;
}

bool arguments_parse(struct arguments *arguments, char **words, struct error *error) {
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    *arguments = (struct arguments){.invocation.operands = memory_alloc(count + 1, sizeof(char *))};
    bool valid = true, options_ended = false;
    while (valid && *words) {
        const char *word = *words++;
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            valid = option_take(arguments, word, &words, error);
        } else if (!arguments->command) {
            valid = command_take(arguments, word, error);
        } else {
            arguments->invocation.operands[arguments->invocation.operand_count++] = word;
        }
    }
    arguments->invocation.json = arguments->general[OPTION_JSON] != NULL;
    return valid && (arguments->general[OPTION_HELP] || arguments->general[OPTION_VERSION] ||
                     operands_check(arguments, error));
}

void arguments_release(struct arguments *arguments) {
    free(arguments->invocation.operands);
}

static void options_print(const struct command_option *options) {
    for (size_t i = 0; i < OPTION_LIMIT && options[i].name; i++) {
        char form[64];
        text_print(form, sizeof(form), "--%s %s", options[i].name,
                   options[i].argument ? options[i].argument : "");
        printf("  %-19s %s\n", form, options[i].help);
    }
}

static void commands_print(void) {
    for (const struct command *const *command = commands; *command; command++) {
        char form[64];
        text_print(form, sizeof(form), "%s %s", (*command)->name, (*command)->operands);
        printf("  %-27s %s\n", form, (*command)->summary);
    }
}

void arguments_print_help(const struct command *command) {
    if (command) {
        printf("Usage: modgatectl %s [OPTION...] %s\n%s\n\nOptions:\n", command->name, command->operands,
               command->summary);
        options_print(command->options);
    } else {
        puts("Usage: modgatectl [OPTION...] COMMAND\n"
             "Reads and writes Modbus devices through modgated. See modgatectl(1).\n\nCommands:");
        commands_print();
        puts("\nOptions:");
    }
    options_print(general_options);
}
