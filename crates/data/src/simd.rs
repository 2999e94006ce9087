//! Compares 64 bytes at a time, with the widest instructions that this processor has.
//!
//! A build for any x86-64 processor may use neither AVX2 nor the instructions that count bits. So the readers'
//! inner loops are compiled twice, and the processor is asked which to run.

#![allow(unsafe_code)]

use wide::u8x16;

/// What the processor can do.
#[derive(Clone, Copy)]
pub struct Simd {
    has_avx2: bool,
}

/// Does some work, which must be `#[inline(always)]`, in the form that suits this processor.
#[inline(always)]
pub fn with_widest<T>(work: impl FnOnce(Simd) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce(Simd) -> T) -> T {
            work(Simd { has_avx2: true })
        }

        if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
            // SAFETY: the processor has all those features.
            return unsafe { with_avx2(work) };
        }
    }
    work(Simd::ANY)
}

impl Simd {
    /// What every processor can do.
    pub const ANY: Simd = Simd { has_avx2: false };

    /// A bit for each place that has a byte from `low` to `high`.
    #[inline(always)]
    pub fn between(self, chunk: &[u8; 64], low: u8, high: u8) -> u64 {
        let mut mask = 0;
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            use std::arch::x86_64::*;
            for (half, bytes) in chunk.as_chunks::<32>().0.iter().enumerate() {
                // SAFETY: only `with_avx2` says that there is AVX2, and the load is of 32 bytes that are there.
                let found = unsafe {
                    let above =
                        _mm256_sub_epi8(_mm256_loadu_si256(bytes.as_ptr().cast()), _mm256_set1_epi8(low.cast_signed()));
                    let capped = _mm256_min_epu8(above, _mm256_set1_epi8((high - low).cast_signed()));
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(capped, above))
                };
                mask |= u64::from(found.cast_unsigned()) << (32 * half);
            }
            return mask;
        }
        for (quarter, bytes) in chunk.as_chunks().0.iter().enumerate() {
            let above = u8x16::from_array(*bytes) - u8x16::splat(low);
            mask |= u64::from(above.min(u8x16::splat(high - low)).simd_eq(above).to_bitmask()) << (16 * quarter);
        }
        mask
    }

    /// A bit for each place that has this byte.
    #[inline(always)]
    pub fn equal(self, chunk: &[u8; 64], byte: u8) -> u64 {
        self.between(chunk, byte, byte)
    }
}

/// Some bytes as whole chunks, and the rest as one more that is filled up with zeros.
#[inline(always)]
pub fn in_chunks(bytes: &[u8]) -> (&[[u8; 64]], [u8; 64]) {
    let (chunks, rest) = bytes.as_chunks();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    (chunks, last)
}
