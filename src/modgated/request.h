// A reload whose outcome the asker learns, so that `systemctl reload` can fail. It takes a signal each way:
// only the daemon can judge the files, as it has the credentials and holds the ports.
#pragma once

#include <signal.h>

// Unlike SIGHUP it is queued, so each request gets an answer.
#define RELOAD_SIGNAL SIGRTMIN

// Asks that daemon to reload, and waits. Returns an exit status.
int request_reload(pid_t daemon);
// Gives the exit status to the sender of a signal, if it waits for one.
void request_answer(const siginfo_t *request, int status);
