// fixed-reply BODY
//
// libmicrohttpd with one epoll thread and one ready-made reply, on a loopback port that it prints.
#include "tool.h"

#include <microhttpd.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static enum MHD_Result answer(void *reply, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **request) {
    (void)url, (void)method, (void)version, (void)upload, (void)upload_size;
    // A reply to the first call would turn keep-alive off.
    if (!*request) {
        *request = reply;
        return MHD_YES;
    }
    return MHD_queue_response(connection, MHD_HTTP_OK, reply);
}

int main(int argc, char **argv) {
    char *body = argv[argc - 1];
    struct MHD_Response *reply = MHD_create_response_from_buffer(strlen(body), body, MHD_RESPMEM_PERSISTENT);
    MHD_add_response_header(reply, MHD_HTTP_HEADER_CONTENT_TYPE, "application/json");
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct MHD_Daemon *daemon = MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD, 0, NULL, NULL, answer, reply,
                                                 MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_END);
    must(daemon, "listen");
    setlinebuf(stdout);
    printf("%u\n", MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
    pause();
}
