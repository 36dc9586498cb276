#include "http/files.h"

#include "http/embedded.h"

#include <string.h>

#define PAGE_FOLDER "web"
#define PAGE_POLICY                                                                                          \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "          \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

static const char *media_type_of(const char *name) {
    static const struct {
        const char *ending, *media_type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".json", MEDIA_JSON},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
    };
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < LENGTH(types); i++) {
        if (strcmp(ending, types[i].ending) == 0) {
            return types[i].media_type;
        }
    }
    return "application/octet-stream";
}

static const struct embedded_file *file_find(const char *folder, const char *name) {
    size_t length = strlen(folder);
    for (const struct embedded_file *file = embedded_files; file->name; file++) {
        if (strncmp(file->name, folder, length) == 0 && strcmp(file->name + length, name) == 0) {
            return file;
        }
    }
    return NULL;
}

static const struct embedded_file *page_find(const char *path) {
    return file_find(PAGE_FOLDER, strcmp(path, "/") == 0 ? "/index.html" : path);
}

static void file_answer(struct call *call, const struct embedded_file *file) {
    call_add_header(call, "X-Content-Type-Options", "nosniff");
    call_answer_with(
        call, MHD_HTTP_OK, media_type_of(file->name),
        MHD_create_response_from_buffer(file->length, (void *)file->bytes, MHD_RESPMEM_PERSISTENT));
}

bool files_has_page(const char *path) {
    return page_find(path) != NULL;
}

void files_get_page(struct call *call) {
    call_add_header(call, "Content-Security-Policy", PAGE_POLICY);
    call_add_header(call, "Referrer-Policy", "no-referrer");
    file_answer(call, page_find(call->path));
}

void files_get_openapi(struct call *call) {
    file_answer(call, file_find("", "openapi.json"));
}
