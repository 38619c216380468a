/* Hands tasks to helper threads. A gradient takes less time than it does to wake a thread, so each
 * side polls for a while before it sleeps. workers.pxd describes the use. */
#ifndef PYLPCM_WORKERS_H
#define PYLPCM_WORKERS_H

#include <Python.h>

/* About a millisecond's worth. */
#define POLLS 40000

/* A helper is AWAITED if the caller sleeps until it has finished. */
enum { IDLE, ASLEEP, CALLED, WORKING, AWAITED, DISMISSED };

typedef struct {
    void (*task)(void *context, int number);
    void *context;
    int count, next;
} Job;

typedef struct {
    int state;
    PyThread_type_lock call, finish; /* held but to wake a sleeper */
    char own_cache_line[128];
} Helper;

static inline int change_state(Helper *helper, int from, int to) {
    return __atomic_compare_exchange_n(&helper->state, &from, to, 0, __ATOMIC_ACQ_REL,
                                       __ATOMIC_ACQUIRE);
}

static inline int state_of(Helper *helper) {
    return __atomic_load_n(&helper->state, __ATOMIC_ACQUIRE);
}

static inline void poll_while(Helper *helper, int state) {
    for (int poll = 0; poll < POLLS && state_of(helper) == state; poll++) {
#ifdef __x86_64__
        __asm__ volatile("pause");
#elif defined(__aarch64__)
        __asm__ volatile("isb");
#endif
    }
}

static inline void take_tasks(Job *job) {
    for (int number; (number = __atomic_fetch_add(&job->next, 1, __ATOMIC_RELAXED)) < job->count;)
        job->task(job->context, number);
}

static inline void set_state(Helper *helper, int state) {
    if (__atomic_exchange_n(&helper->state, state, __ATOMIC_ACQ_REL) == ASLEEP)
        PyThread_release_lock(helper->call);
}

/* A helper that has not yet begun is not waited for, so a busy machine costs little. */
static inline void run_job(Job *job, Helper *helpers, int count) {
    for (int at = 0; at < count; at++) set_state(&helpers[at], CALLED);
    take_tasks(job);
    for (Helper *helper = helpers; helper < helpers + count; helper++) {
        if (change_state(helper, CALLED, IDLE)) continue;
        poll_while(helper, WORKING);
        if (change_state(helper, WORKING, AWAITED)) PyThread_acquire_lock(helper->finish, WAIT_LOCK);
    }
}

static inline void help_until_dismissed(Job *job, Helper *helper) {
    while (state_of(helper) != DISMISSED) {
        poll_while(helper, IDLE);
        if (change_state(helper, IDLE, ASLEEP)) PyThread_acquire_lock(helper->call, WAIT_LOCK);
        if (!change_state(helper, CALLED, WORKING)) continue;
        take_tasks(job);
        if (__atomic_exchange_n(&helper->state, IDLE, __ATOMIC_ACQ_REL) == AWAITED)
            PyThread_release_lock(helper->finish);
    }
}

#endif
