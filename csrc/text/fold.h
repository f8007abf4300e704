/* The form in which text is compared. All else in text/ takes folded text. */
#pragma once

#include "base/string.h"

enum { SP_NOT_UTF8 = 0xfffd };

/* The code point at `*at`, which moves past it. */
uint32_t sp_decode(sp_string text, size_t *at);

/* Lower case, no accents, plain quotes and dashes, and one space or newline between words.
   The result lives in `buffer`. */
sp_string sp_fold(sp_pool *pool, sp_string text, sp_bytes *buffer);

/* Without trailing footnotes, trailing brackets and outer quotes. */
sp_string sp_undecorate(sp_string text);

typedef enum { SP_SYMBOL, SP_LETTER, SP_IDEOGRAPH } sp_glyph;
sp_glyph sp_glyph_of(uint32_t point);
