/* What the core asks of the machine that it runs on. */
#pragma once

/* No AVX-512: a few microseconds of it lower some processors' clock for the rest of a parse. */
typedef enum { SP_PORTABLE, SP_AVX2 } sp_simd;

/* The widest path that this processor can run; it can run the narrower ones too. */
sp_simd sp_widest_simd(void);
/* Milliseconds on a clock that never goes back. */
double sp_now(void);
