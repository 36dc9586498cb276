#include "modgated/request.h"

#include "base/log.h"

#include <errno.h>
#include <string.h>
#include <sysexits.h>

#define ANSWER_SIGNAL (SIGRTMIN + 1)

int request_reload(pid_t daemon) {
    sigset_t answers;
    sigemptyset(&answers);
    sigaddset(&answers, ANSWER_SIGNAL);
    pthread_sigmask(SIG_BLOCK, &answers, NULL);
    siginfo_t answer;
    int failed = sigqueue(daemon, RELOAD_SIGNAL, (union sigval){0});
    while (!failed && sigtimedwait(&answers, &answer, &(struct timespec){.tv_sec = 1}) < 0) {
        failed = kill(daemon, 0);
    }
    if (failed) {
        log_error("cannot reload the daemon with the process id %d: %s", (int)daemon, strerror(errno));
        return EX_UNAVAILABLE;
    }
    if (answer.si_value.sival_int != EX_OK) {
        log_error("the daemon did not reload; its log gives the reason");
    }
    return answer.si_value.sival_int;
}

void request_answer(const siginfo_t *request, int status) {
    if (request->si_signo == RELOAD_SIGNAL && request->si_code == SI_QUEUE) {
        sigqueue(request->si_pid, ANSWER_SIGNAL, (union sigval){.sival_int = status});
    }
}
