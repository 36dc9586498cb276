// Tells whoever opens the pipe $HEAP_PIPE how many bytes are allocated. Under a sanitizer the resident size
// would not do: it grows with the freed memory that is kept in quarantine.
#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static size_t (*ask_sanitizer)(void);

static size_t heap_size(void) {
    if (ask_sanitizer) {
        return ask_sanitizer();
    }
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void *gauge_serve(void *path) {
    for (int fd = 0; (fd = open(path, O_WRONLY | O_CLOEXEC)) >= 0; usleep(20000)) {
        dprintf(fd, "%zu\n", heap_size());
        close(fd);
    }
    return NULL;
}

__attribute__((constructor)) static void gauge_start(void) {
    ask_sanitizer = (size_t(*)(void))dlsym(RTLD_DEFAULT, "__sanitizer_get_current_allocated_bytes");
    // The daemon's signals are not for this thread.
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    pthread_create(&thread, NULL, gauge_serve, getenv("HEAP_PIPE"));
    pthread_detach(thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}
