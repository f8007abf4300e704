#define _POSIX_C_SOURCE 200809L
#include "library/handles.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert((int)SEMPARSE_PLUGIN_FAILED == (int)SP_CALLBACK, "the two lists of statuses agree");

int semparse_abi_version(void) { return SEMPARSE_ABI_VERSION; }

semparse_status sp_refuse(semparse_error *error, semparse_status status, const char *message) {
    if (error) snprintf(error->message, sizeof error->message, "%s", message);
    return status;
}

semparse_status sp_pass_on(sp_status status, const sp_error *failure, semparse_error *error) {
    return status ? sp_refuse(error, (semparse_status)status, failure->message) : SEMPARSE_OK;
}

bool sp_is_utf8(sp_string text) {
    static const uint32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    for (size_t at = 0; at < text.size;) {
        uint32_t point = (uint8_t)text.at[at++];
        if (point < 0x80) continue;
        size_t more = point >= 0xf0 ? 3 : point >= 0xe0 ? 2 : 1;
        if (point < 0xc0 || point > 0xf4 || more > text.size - at) return false;
        point &= 0x3fu >> more;
        for (size_t i = 0; i < more; i++, at++) {
            if ((text.at[at] & 0xc0) != 0x80) return false;
            point = point << 6 | (text.at[at] & 0x3f);
        }
        if (point < LEAST[more] || point > 0x10ffff || point >> 11 == 0xd800 >> 11) return false;
    }
    return true;
}

semparse_status sp_map_file(const char *path, sp_string *mapping, semparse_error *error) {
    struct stat facts;
    void *memory = MAP_FAILED;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file >= 0 && !fstat(file, &facts))
        memory = mmap(NULL, (size_t)facts.st_size, PROT_READ, MAP_SHARED, file, 0);
    if (file >= 0) close(file);
    if (memory == MAP_FAILED) {
        if (error)
            snprintf(error->message, sizeof error->message, "%.200s: %s", path,
                     file < 0 ? "cannot be opened" : "is empty, or no ordinary file");
        return SEMPARSE_INVALID;
    }
    *mapping = (sp_string){memory, (size_t)facts.st_size};
    return SEMPARSE_OK;
}

void sp_unmap(sp_string mapping) {
    if (mapping.size) munmap((void *)mapping.at, mapping.size);
}
