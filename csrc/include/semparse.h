#ifndef SEMPARSE_H
#define SEMPARSE_H

#include <stddef.h>

/* What a plug-in is asked. Texts are UTF-8, end in a NUL, and last only for the call. */
typedef struct semparse_call {
    const char *question;
    const char *phrase;       /* the words of the span, in lower case; "" for a feature */
    const char *const *forms; /* the children's logical forms; for a feature, the root's */
    size_t form_count;
    /* Gives one result. A semantic function gives a logical form, in which $1 and $2 stand for the
       children, and a score. A feature gives a name and a value. Returns 0 unless memory ran out.
     */
    int (*emit)(struct semparse_call *call, const char *text, double value);
} semparse_call;

/* Returns 0, or anything else to make the parse fail. */
typedef int (*semparse_plugin)(semparse_call *call, void *context);

#endif
