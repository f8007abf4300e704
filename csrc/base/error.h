/* Failure in the core.

   Every entry point returns an sp_status. Beneath one, a failure unwinds straight to the entry
   point's SP_GUARD, so inner code has no error paths. Nothing leaks on the way, because all memory
   belongs to a pool (pool.h). */
#pragma once

#include <setjmp.h>

typedef enum {
    SP_OK,
    SP_NO_MEMORY,
    SP_INVALID,  /* input that makes no sense */
    SP_DAMAGED,  /* a file of ours that fails its checks */
    SP_LIMIT,    /* input or work past a stated limit */
    SP_CALLBACK, /* the caller's own function reported failure */
} sp_status;

typedef struct {
    sp_status status;
    char message[256];
    jmp_buf unwind;
} sp_error;

/* Opens an entry point that allocates from `pool`. */
#define SP_GUARD(pool, failure)                                                                    \
    (pool)->error = (failure);                                                                     \
    if (setjmp((failure)->unwind)) return (failure)->status

_Noreturn void sp_fail(sp_error *error, sp_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4), cold));
