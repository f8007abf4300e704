/* A feature of complete forms: whether a question that starts with "how many" is given a count. */
#include <semparse.h>
#include <string.h>

int counts_when_asked(semparse_call *call, void *context) {
    (void)context;
    int is_asked = !strncmp(call->question, "how many", 8);
    int is_count = !strncmp(call->forms[0], "(count", 6);
    return call->emit(call, is_asked == is_count ? "count agrees" : "count disagrees", 1);
}
