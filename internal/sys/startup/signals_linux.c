//go:build cgo

// One handler receives every signal whose default action is to end the process. It replaces the Go runtime's
// handler, which ignores some of those signals and answers others with a stack trace. Package os/signal
// cannot catch them all, and would add two threads to every start.

#define _GNU_SOURCE
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

static sigset_t ignored; // the signals that were ignored when the process started
static struct sigaction runtime_actions[NSIG]; // the handlers that the Go runtime installed
static atomic_int intercepting, caught;
static sem_t arrived;

static int is_fault(int s) {
	return s == SIGSEGV || s == SIGBUS || s == SIGFPE || s == SIGILL || s == SIGTRAP || s == SIGSYS;
}

static int is_fatal(int s) {
	switch (s) {
	case SIGKILL: case SIGSTOP: case SIGTSTP: case SIGTTIN: case SIGTTOU:
	case SIGCONT: case SIGCHLD: case SIGURG: case SIGWINCH:
		return 0;
	}
	const int classic = 32; // the signals from here up to SIGRTMIN belong to the C library
	return s < classic || s >= SIGRTMIN;
}

__attribute__((constructor)) static void record_ignored_signals(void) {
	sigemptyset(&ignored);
	for (int s = 1; s < NSIG; s++) {
		struct sigaction action;
		if (is_fatal(s) && sigaction(s, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
			sigaddset(&ignored, s);
	}
}

void smoothsort_die_of_signal(int s) {
	sigset_t only;
	sigemptyset(&only);
	sigaddset(&only, s);
	signal(s, SIG_DFL);
	pthread_sigmask(SIG_UNBLOCK, &only, NULL);
	raise(s);
	_exit(128 + s); // process 1 of a container survives the signal
}

static void handle(int s, siginfo_t *info, void *context) {
	int sent = info->si_code <= 0;
	if (is_fault(s) && !sent) {
		runtime_actions[s].sa_sigaction(s, info, context);
		return;
	}
	// When a write raises SIGPIPE or SIGXFSZ, the kernel names this process as the sender. The write also
	// returns an error, so the signal can be ignored.
	int from_write = (s == SIGPIPE || s == SIGXFSZ) && sent && info->si_pid == getpid();
	if (from_write || sigismember(&ignored, s))
		return;
	if (!intercepting)
		smoothsort_die_of_signal(s);
	int none = 0;
	if (atomic_compare_exchange_strong(&caught, &none, s))
		sem_post(&arrived);
}

void smoothsort_install_handlers(void) {
	sem_init(&arrived, 0, 0);
	for (int s = 1; s < NSIG; s++) {
		struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
		sigfillset(&action.sa_mask);
		if (sigismember(&ignored, s) && !is_fault(s))
			action = (struct sigaction){.sa_handler = SIG_IGN};
		if (is_fatal(s))
			sigaction(s, &action, &runtime_actions[s]);
	}
}

void smoothsort_intercept_signals(void) { intercepting = 1; }

int smoothsort_await_signal(void) {
	while (sem_wait(&arrived) != 0) {
	}
	return caught;
}
