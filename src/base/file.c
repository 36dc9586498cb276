#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Returns an errno value.
static int read_all(int fd, size_t limit, struct buffer *content) {
    char chunk[4096];
    for (size_t total = 0; total <= limit;) {
        ssize_t got = read(fd, chunk, sizeof(chunk));
        if (got == 0) {
            return 0;
        }
        if (got > 0) {
            buffer_add(content, chunk, (size_t)got);
            total += (size_t)got;
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return EFBIG;
}

bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error) {
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    int cause = fd < 0 ? errno : read_all(fd, limit, content);
    if (fd >= 0) {
        close(fd);
    }
    if (cause == EFBIG) {
        error_set(error, "%s is larger than the limit of %zu bytes", path, limit);
    } else if (cause) {
        error_set(error, "cannot read %s: %s", path, strerror(cause));
    }
    errno = cause;
    return cause == 0;
}

static bool write_all(int fd, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t put = write(fd, bytes, length);
        if (put > 0) {
            bytes += put;
            length -= (size_t)put;
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool sync_folder_of(const char *path) {
    char *copy = text_copy(path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    bool synced = fd >= 0 && fsync(fd) == 0;
    if (fd >= 0) {
        close(fd);
    }
    return synced;
}

bool file_replace(const char *path, const void *bytes, size_t length, mode_t mode, struct error *error) {
    char *draft = text_format("%s.XXXXXX", path);
    int fd = mkostemp(draft, O_CLOEXEC);
    bool done = fd >= 0 && fchmod(fd, mode) == 0 && write_all(fd, bytes, length) && fsync(fd) == 0 &&
                rename(draft, path) == 0 && sync_folder_of(path);
    if (!done) {
        error_set(error, "cannot write %s: %s", path, strerror(errno));
    }
    if (fd >= 0) {
        close(fd);
        unlink(draft);
    }
    free(draft);
    return done;
}

bool folder_create(const char *path, mode_t mode, struct error *error) {
    char *partial = text_format("%s/", path);
    bool done = true;
    for (char *slash = strchr(partial + 1, '/'); slash && done; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(partial, F_OK) != 0 && mkdir(partial, mode) != 0 && errno != EEXIST) {
            done = error_set(error, "cannot create the folder %s: %s", partial, strerror(errno));
        }
        *slash = '/';
    }
    free(partial);
    return done;
}
