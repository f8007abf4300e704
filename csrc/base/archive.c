#include "base/archive.h"

#include <stdio.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "files are little-endian and are used in place"
#endif

enum { ALIGNMENT = 64 };

typedef struct {
    char magic[16];
    uint64_t version, size, checksum; /* of all that follows the checksum */
    char padding[ALIGNMENT - 40];
} file_header;

typedef struct {
    char name[ALIGNMENT - 8];
    uint64_t size;
} section_header;

enum { CHECKED_FROM = offsetof(file_header, padding) };

static size_t padded(size_t size) { return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT; }

/* Each step is one-to-one, so a change within any one word always changes the result. */
static uint64_t absorb(uint64_t state, uint64_t word) {
    state = (state ^ word) * 0x9e3779b97f4a7c15u;
    return state << 29 | state >> 35;
}

static uint64_t checksum_of(sp_string bytes) {
    uint64_t lanes[8] = {1, 2, 3, 4, 5, 6, 7, 8}, sum = bytes.size, word;
    size_t at = 0;
    for (; at + sizeof lanes <= bytes.size; at += sizeof lanes)
        for (size_t i = 0; i < 8; i++) {
            memcpy(&word, bytes.at + at + 8 * i, 8);
            lanes[i] = absorb(lanes[i], word);
        }
    for (; at < bytes.size; at++) sum = absorb(sum, (uint8_t)bytes.at[at]);
    for (size_t i = 0; i < 8; i++) sum = absorb(sum, lanes[i]);
    return sum;
}

static file_header header_for(const char *kind) {
    file_header header = {.version = SP_FORMAT_VERSION};
    snprintf(header.magic, sizeof header.magic, "\x89semparse%s\n", kind);
    return header;
}

sp_archive sp_archive_create(sp_pool *pool, const char *kind, sp_bytes *out) {
    file_header header = header_for(kind);
    out->count = 0;
    sp_append(pool, out, (sp_string){(const char *)&header, sizeof header});
    return (sp_archive){pool, kind, out, {0}};
}

void sp_archive_seal(sp_archive *archive) {
    sp_string file = sp_view(*archive->out);
    file_header *header = (file_header *)archive->out->at;
    header->size = file.size;
    header->checksum = checksum_of(sp_slice(file, CHECKED_FROM, file.size));
}

void sp_archive_require(const sp_archive *archive, bool condition, const char *what) {
    if (!condition)
        sp_fail(archive->pool->error, SP_DAMAGED, "the %s file is damaged: %s", archive->kind,
                what);
}

sp_archive sp_archive_open(sp_pool *pool, const char *kind, sp_string file) {
    sp_archive archive = {pool, kind, NULL, file};
    file_header expected = header_for(kind);
    if (!file.size || memcmp(file.at, expected.magic, SP_MIN(file.size, sizeof expected.magic)))
        sp_fail(pool->error, SP_DAMAGED, "not a pysemparse %s file", kind);
    if ((uintptr_t)file.at % 8)
        sp_fail(pool->error, SP_INVALID, "the %s is not aligned in memory", kind);
    sp_archive_require(&archive, file.size >= sizeof expected, "it is cut short");
    const file_header *header = (const file_header *)file.at;
    if (header->version > SP_FORMAT_VERSION)
        sp_fail(
            pool->error, SP_DAMAGED,
            "the %s file has format version %llu, and this pysemparse reads up to %d: upgrade it",
            kind, (unsigned long long)header->version, SP_FORMAT_VERSION);
    sp_archive_require(&archive, header->version > 0, "it has no format version");
    sp_archive_require(&archive, header->size <= file.size, "it is cut short");
    sp_archive_require(&archive, header->size == file.size && file.size % ALIGNMENT == 0,
                       "its size is wrong");
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    sp_archive_require(&archive,
                       header->checksum == checksum_of(sp_slice(file, CHECKED_FROM, file.size)),
                       "its checksum does not match");
#endif
    return archive;
}

static section_header section_named(const char *name, size_t size) {
    section_header header = {.size = size};
    snprintf(header.name, sizeof header.name, "%s", name);
    return header;
}

void sp_archive_write(sp_archive *archive, const char *name, const void *items, size_t size) {
    static const char zeros[ALIGNMENT];
    section_header header = section_named(name, size);
    if (!size) return;
    sp_append(archive->pool, archive->out, (sp_string){(const char *)&header, sizeof header});
    sp_append(archive->pool, archive->out, (sp_string){items, size});
    sp_append(archive->pool, archive->out, (sp_string){zeros, padded(size) - size});
}

void *sp_archive_read(sp_archive *archive, const char *name, uint32_t *count, size_t item_size) {
    section_header wanted = section_named(name, 0);
    sp_string file = archive->file;
    for (size_t at = sizeof(file_header); at < file.size;) {
        const section_header *header = (const section_header *)(file.at + at);
        at += sizeof *header;
        sp_archive_require(archive, header->size <= file.size - at, "a section overruns it");
        if (!memcmp(header->name, wanted.name, sizeof wanted.name)) {
            sp_archive_require(
                archive, header->size % item_size == 0 && header->size / item_size < UINT32_MAX,
                name);
            *count = (uint32_t)(header->size / item_size);
            return (void *)(file.at + at);
        }
        at += padded(header->size);
    }
    *count = 0;
    return (void *)file.at;
}

void sp_archive_check_ids(const sp_archive *archive, sp_ids ids, size_t limit, const char *what) {
    uint32_t outside = 0, bound = (uint32_t)SP_MIN(limit, UINT32_MAX);
    for (uint32_t i = 0; i < ids.count; i++) outside |= ids.at[i] >= bound;
    sp_archive_require(archive, !outside, what);
}

void sp_archive_check_ends(const sp_archive *archive, sp_ids ends, size_t count, size_t total,
                           const char *what) {
    uint32_t falls = 0;
    for (size_t i = 1; i < ends.count; i++) falls |= ends.at[i] < ends.at[i - 1];
    sp_archive_require(
        archive, !falls && ends.count == count && (count ? ends.at[count - 1] : 0) == total, what);
}

void sp_transfer_strings(sp_archive *archive, const char *name, sp_strings *strings) {
    char ends[48];
    snprintf(ends, sizeof ends, "%s ends", name);
    SP_TRANSFER(archive, name, strings->bytes);
    SP_TRANSFER(archive, ends, strings->ends);
    sp_archive_check_ends(archive, strings->ends, strings->ends.count, strings->bytes.count, name);
}
