//! Asking for memory a little before it is needed, so that the wait for it overlaps other work.

/// It is only a hint, and on other processors it does nothing.
#[inline(always)]
pub(super) fn prefetch<T>(simd: fearless_simd::Level, items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

        /// The bytes in a line of the cache.
        const LINE: usize = 64;

        fearless_simd::kernel!(
            #[inline]
            fn lines(_sse2: Sse2, start: *const i8, length: usize) {
                for offset in (0..length).step_by(LINE) {
                    _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(offset));
                }
            }
        );
        lines(sse2, items.as_ptr().cast(), size_of_val(items));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, items);
}
