//go:build cgo

// This file has one handler for all signals whose default action is to end the process. It replaces the Go runtime's
// handler, which ignores some of those signals and answers others with a stack trace. Package os/signal
// cannot catch them all, and would add two threads to every start.
//
// Most runs have nothing to clean up. So most signals are "lazy": they keep the action that the process inherited, and
// get the handler only when the first cleanup is registered. That saves about 170 system calls at start-up. The Go
// runtime never gets a handler for a lazy signal, such as SIGTERM or SIGQUIT, so signal.Notify has no effect on one in
// any program that imports this package.

#define _GNU_SOURCE
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

int __real_sigaction(int, const struct sigaction *, struct sigaction *);

static sigset_t ignored; // the signals that are not lazy and were ignored when the process started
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

// On amd64 and arm64, the Go runtime calls the C library's sigaction, which this file wraps. Elsewhere it may call the
// kernel directly, so no signal is lazy there.
#if defined(__x86_64__) || defined(__aarch64__)
enum { WRAPS_RUNTIME_CALLS = 1 };
#else
enum { WRAPS_RUNTIME_CALLS = 0 };
#endif

static int is_lazy(int s) {
	switch (s) {
	case SIGPIPE: case SIGXFSZ: // these must not end the process when a write raises them
	case SIGHUP: case SIGINT:   // the runtime must learn if these are ignored, so that child processes ignore them too
	case SIGPROF:               // the profiler of a test binary needs the runtime's handler
		return 0;
	}
	return WRAPS_RUNTIME_CALLS && is_fatal(s) && !is_fault(s);
}

// The linker redirects all calls of sigaction here, so that the Go runtime cannot install its handler for a lazy signal.
// The previous action of a lazy signal is reported as the default, which saves asking the kernel.
int __wrap_sigaction(int s, const struct sigaction *action, struct sigaction *previous) {
	if (!is_lazy(s))
		return __real_sigaction(s, action, previous);
	if (previous != NULL)
		*previous = (struct sigaction){.sa_handler = SIG_DFL};
	return 0;
}

static int is_ignored_now(int s) {
	struct sigaction action;
	return __real_sigaction(s, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

__attribute__((constructor)) static void record_ignored_signals(void) {
	sigemptyset(&ignored);
	for (int s = 1; s < NSIG; s++)
		if (is_fatal(s) && !is_lazy(s) && is_ignored_now(s))
			sigaddset(&ignored, s);
}

// set_disposition sets the action of a signal to SIG_DFL or SIG_IGN.
static void set_disposition(int s, void (*disposition)(int)) {
	struct sigaction action = {.sa_handler = disposition};
	__real_sigaction(s, &action, NULL);
}

void smoothsort_die_of_signal(int s) {
	sigset_t only;
	sigemptyset(&only);
	sigaddset(&only, s);
	set_disposition(s, SIG_DFL);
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

static void install_handler(int s, struct sigaction *previous) {
	struct sigaction action = {.sa_sigaction = handle, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
	sigfillset(&action.sa_mask);
	__real_sigaction(s, &action, previous);
}

static void install_lazy_handlers(void) {
	for (int s = 1; s < NSIG; s++)
		if (is_lazy(s) && !is_ignored_now(s))
			install_handler(s, NULL);
}

void smoothsort_install_handlers(void) {
	sem_init(&arrived, 0, 0);
	for (int s = 1; s < NSIG; s++) {
		if (!is_fatal(s) || is_lazy(s))
			continue;
		if (sigismember(&ignored, s) && !is_fault(s))
			set_disposition(s, SIG_IGN);
		else
			install_handler(s, &runtime_actions[s]);
	}
	// Linux discards a signal for process 1 of a container unless that process has a handler for it, so process 1
	// cannot wait for a cleanup to be registered.
	if (getpid() == 1)
		install_lazy_handlers();
}

void smoothsort_intercept_signals(void) {
	intercepting = 1;
	install_lazy_handlers();
}

int smoothsort_await_signal(void) {
	while (sem_wait(&arrived) != 0) {
	}
	return caught;
}
