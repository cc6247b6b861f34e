//! Every test runs in `cargo test`, which is not optimized. There, one with many cases takes only some.
//! With `CLIPSPACE_LONG` set, as in CI, it takes them all.

/// The size of a test, in this run.
pub fn quick_or_long<T>(quick: T, long: T) -> T {
    if std::env::var_os("CLIPSPACE_LONG").is_some() { long } else { quick }
}

/// The first of each `count` cases in a quick run, and all of them in a long one.
pub fn one_in<T>(count: usize, cases: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    cases.into_iter().step_by(quick_or_long(count, 1))
}
