#include "text/fold.h"

/* The unaccented small letter for each code point of a block; an underscore where there is none. */
static const char LATIN_FROM_00C0[] =
    "aaaaaa_ceeeeiiiidnooooo_ouuuuy__aaaaaa_ceeeeiiiidnooooo_ouuuuy_yaaaaaaccccccccdd"
    "ddeeeeeeeeeegggggggghhhhiiiiiiiiii__jjkk_llllll__llnnnnnn___oooooo__rrrrrrssssss"
    "sstttt__uuuuuuuuuuuuwwyyyzzzzzz_________________________________oo_____________u"
    "u____________________________aaiioouuuuuuuuuu_aaaa____ggkkoooo__j___gg__nnaa____"
    "aaaaeeeeiiiioooorrrruuuusstt__hh______aaeeooooooooyy____________________________";
static const char LATIN_FROM_1E00[] =
    "aabbbbbbccddddddddddeeeeeeeeeeffgghhhhhhhhhhiiiikkkkkkllllllllmmmmmmnnnnnnnnoooo"
    "oooopppprrrrrrrrssssssssssttttttttuuuuuuuuuuvvvvwwwwwwwwwwxxxxyyzzzzzzhtwy______"
    "aaaaaaaaaaaaaaaaaaaaaaaaeeeeeeeeeeeeeeeeiiiioooooooooooooooooooooooouuuuuuuuuuuu"
    "uuyyyyyyyy______";

uint32_t sp_decode(sp_string text, size_t *at) {
    uint32_t point = (uint8_t)text.at[(*at)++];
    if (point < 0x80) return point;
    if (point < 0xc2 || point > 0xf4) return SP_NOT_UTF8;
    int following = 1 + (point >= 0xe0) + (point >= 0xf0);
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    point &= 0x3fu >> following;
    for (int i = 0; i < following; i++) {
        if ((sp_peek(text, *at) & 0xc0) != 0x80) return SP_NOT_UTF8;
        point = point << 6 | (text.at[(*at)++] & 0x3f);
    }
    return point < least[following] || point > 0x10ffff ? SP_NOT_UTF8 : point;
}

static char *encode(char *out, uint32_t point) {
    int following = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    *out++ = (char)(lead[following] | point >> 6 * following);
    while (following--) *out++ = (char)(0x80 | (point >> 6 * following & 0x3f));
    return out;
}

static bool within(uint32_t point, uint32_t first, uint32_t last) {
    return point - first <= last - first;
}

static uint32_t fold_greek(uint32_t point) {
    static const uint16_t plain[][2] = {
        {0x386, 0x3b1}, {0x388, 0x3b5}, {0x389, 0x3b7}, {0x38a, 0x3b9}, {0x38c, 0x3bf},
        {0x38e, 0x3c5}, {0x38f, 0x3c9}, {0x3ac, 0x3b1}, {0x3ad, 0x3b5}, {0x3ae, 0x3b7},
        {0x3af, 0x3b9}, {0x3c2, 0x3c3}, {0x3cc, 0x3bf}, {0x3cd, 0x3c5}, {0x3ce, 0x3c9}};
    for (size_t i = 0; i < SP_COUNT_OF(plain); i++)
        if (plain[i][0] == point) return plain[i][1];
    return within(point, 0x391, 0x3a9) ? point + 0x20 : point;
}

/* What a code point outside ASCII is compared as; 0 to drop it. */
static uint32_t fold_point(uint32_t point) {
    char letter = '_';
    if (within(point, 0xc0, 0x24f)) letter = LATIN_FROM_00C0[point - 0xc0];
    if (within(point, 0x1e00, 0x1eff)) letter = LATIN_FROM_1E00[point - 0x1e00];
    if (letter != '_') return (uint32_t)letter;
    if (point == 0xc6 || point == 0xde) return point + 0x20; /* Æ, Þ */
    if (point == 0x152) return 0x153;                        /* Œ */
    if (within(point, 0x370, 0x3ff)) return fold_greek(point);
    if (within(point, 0x400, 0x42f)) return point + (point < 0x410 ? 0x50 : 0x20); /* Cyrillic */
    if (within(point, 0xff01, 0xff5e)) return point - 0xfee0; /* full-width ASCII */
    if (within(point, 0x300, 0x36f) || within(point, 0x200b, 0x200f) || point == 0xad ||
        point == 0xfeff)
        return 0; /* accents and invisible marks */
    if (point == 0xa0 || within(point, 0x2000, 0x200a) || point == 0x202f || point == 0x3000 ||
        point == SP_NOT_UTF8)
        return ' ';
    if (within(point, 0x2010, 0x2015) || point == 0x2212) return '-';
    if (within(point, 0x2018, 0x201b) || point == 0xb4 || point == 0x2032) return '\'';
    if (within(point, 0x201c, 0x201f) || point == 0xab || point == 0xbb) return '"';
    return point;
}

sp_string sp_fold(sp_pool *pool, sp_string text, sp_bytes *buffer) {
    buffer->count = 0;
    SP_RESERVE(pool, *buffer, text.size + 1); /* folding never lengthens */
    char *start = buffer->at, *out = start, gap = 0;
    for (size_t at = 0; at < text.size;) {
        uint32_t point = (uint8_t)text.at[at];
        if (point < 0x80) at++;
        else if (!(point = fold_point(sp_decode(text, &at)))) continue;
        if (point <= ' ') {
            gap = point == '\n' || gap == '\n' ? '\n' : ' ';
            continue;
        }
        if (gap && out > start) *out++ = gap;
        gap = 0;
        if (point >= 0x80) out = encode(out, point);
        else *out++ = (char)(within(point, 'A', 'Z') ? point + 32 : point == '`' ? '\'' : point);
    }
    buffer->count = (uint32_t)(out - start);
    return sp_view(*buffer);
}

sp_glyph sp_glyph_of(uint32_t point) {
    if (point < 0x80)
        return sp_is_letter((char)point) || sp_is_digit((char)point) ? SP_LETTER : SP_SYMBOL;
    if (point < 0xc0 || point == 0xd7 || point == 0xf7 || within(point, 0x2000, 0x2bff) ||
        within(point, 0x3000, 0x303f) || within(point, 0x1f000, 0x1faff))
        return SP_SYMBOL;
    return within(point, 0x3040, 0x9fff) ? SP_IDEOGRAPH : SP_LETTER;
}

/* The size of `text` without a closing bracket and all back to its `open`. */
static size_t before_bracket(sp_string text, char open) {
    for (size_t at = text.size - 1; at > 0; at--)
        if (text.at[at] == open)
            return open == '[' || text.at[at - 1] == ' ' || text.at[at - 1] == '\n' ? at
                                                                                    : text.size;
    return text.size;
}

sp_string sp_undecorate(sp_string text) {
    static const char *const marks[] = {"*", "#", "+", "†", "‡", "•", "♦"};
    for (size_t before = 0; text.size > 1 && text.size != before; text = sp_trim(text)) {
        before = text.size;
        char last = text.at[text.size - 1];
        if (sp_is_letter(last) || sp_is_digit(last)) break;
        if (last == ']' || last == ')') text.size = before_bracket(text, last == ']' ? '[' : '(');
        else if (last == '"' && text.at[0] == '"') text = sp_slice(text, 1, text.size - 1);
        for (size_t i = 0; i < SP_COUNT_OF(marks); i++)
            if (text.size > strlen(marks[i]) && sp_ends_with(text, marks[i]))
                text.size -= strlen(marks[i]);
    }
    return text;
}
