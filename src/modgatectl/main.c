#include "modgatectl/arguments.h"
#include "modgatectl/terminal.h"

#include <curl/curl.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const char *option_or_variable(const struct arguments *arguments, enum general_option option,
                                      const char *variable) {
    const char *value = arguments->general[option] ? arguments->general[option] : getenv(variable);
    return value && *value ? value : NULL;
}

static enum exit_code command_run(struct arguments *arguments) {
    struct target_wishes wishes = {
        .url = option_or_variable(arguments, OPTION_URL, "MODGATE_URL"),
        .token_file = option_or_variable(arguments, OPTION_TOKEN_FILE, "MODGATE_TOKEN_FILE"),
        .ca_file = option_or_variable(arguments, OPTION_CA_FILE, "MODGATE_CA_FILE"),
        .config = option_or_variable(arguments, OPTION_CONFIG, "MODGATE_CONFIG"),
    };
    struct target target;
    struct error error;
    enum exit_code code = EXIT_USAGE;
    if (target_choose(&target, &wishes, &error)) {
        arguments->invocation.client = client_create(&target, arguments->invocation.json);
        code = arguments->command->run(&arguments->invocation);
        client_destroy(arguments->invocation.client);
    } else {
        terminal_complain("%s", error.text);
    }
    target_release(&target);
    return code;
}

int main(int count, char **words) {
    struct arguments arguments;
    struct error error;
    enum exit_code code = EXIT_DONE;
    terminal_prepare();
    if (!arguments_parse(&arguments, words + (count > 0), &error)) {
        terminal_complain("%s", error.text);
        code = EXIT_USAGE;
    } else if (arguments.general[OPTION_VERSION]) {
        puts("modgatectl " MODGATE_VERSION);
    } else if (arguments.general[OPTION_HELP]) {
        arguments_print_help(arguments.command);
    } else {
        curl_global_init(CURL_GLOBAL_DEFAULT);
        code = command_run(&arguments);
        curl_global_cleanup();
    }
    arguments_release(&arguments);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        terminal_complain("the output is incomplete: %s", strerror(errno));
        code = EXIT_FAILED;
    }
    return (int)code;
}
