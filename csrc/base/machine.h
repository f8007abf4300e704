/* What the core asks of the machine that it runs on. */
#pragma once

typedef enum { SP_PORTABLE, SP_AVX2, SP_AVX512 } sp_simd;

/* The widest path that this processor can run; it can run the narrower ones too. */
sp_simd sp_widest_simd(void);
/* Milliseconds on a clock that never goes back. */
double sp_now(void);
