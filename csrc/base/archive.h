/* The container of model and graph files (docs/architecture.md gives the layout).

   One function describes a file for both directions: SP_TRANSFER writes a vector when saving, and
   when loading points the vector at the file's own bytes. */
#pragma once

#include "base/string.h"

enum { SP_FORMAT_VERSION = 1 };

typedef struct {
    sp_pool *pool;
    const char *kind; /* "model" or "graph" */
    sp_bytes *out;    /* NULL when loading */
    sp_string file;
} sp_archive;

sp_archive sp_archive_create(sp_pool *pool, const char *kind, sp_bytes *out);
void sp_archive_seal(sp_archive *archive);
/* Checks the magic, version, size and checksum. `file` must be aligned to 8 bytes. */
sp_archive sp_archive_open(sp_pool *pool, const char *kind, sp_string file);

void sp_archive_write(sp_archive *archive, const char *name, const void *items, size_t size);
void *sp_archive_read(sp_archive *archive, const char *name, uint32_t *count, size_t item_size);

/* A section that the file lacks loads as an empty vector. */
#define SP_TRANSFER(archive, name, vector)                                                         \
    ((archive)->out                                                                                \
         ? sp_archive_write(archive, name, (vector).at, (vector).count * sizeof *(vector).at)      \
         : (void)((vector).at =                                                                    \
                      sp_archive_read(archive, name, &(vector).count, sizeof *(vector).at)))

/* Refuses the file unless `condition` holds. */
void sp_archive_require(const sp_archive *archive, bool condition, const char *what);
/* Refuses the file unless every id is under `limit`. */
void sp_archive_check_ids(const sp_archive *archive, sp_ids ids, size_t limit, const char *what);
/* Refuses the file unless `ends` are `count` offsets that never fall, and the last is `total`. */
void sp_archive_check_ends(const sp_archive *archive, sp_ids ends, size_t count, size_t total,
                           const char *what);
/* Transfers and checks a list of strings, as two sections. */
void sp_transfer_strings(sp_archive *archive, const char *name, sp_strings *strings);
