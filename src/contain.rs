//! Turning a panic in another crate's decoder into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will be caught, and so is no reason to say anything or to stop.
pub(crate) fn is_containing() -> bool {
    CONTAINING.get()
}

/// Runs a decoder. `None` if it panicked.
pub(crate) fn contained<T>(decode: impl FnOnce() -> T) -> Option<T> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !is_containing() {
                report(panic);
            }
        }));
    });
    let before = CONTAINING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    CONTAINING.set(before);
    outcome.ok()
}

#[test]
fn a_contained_panic_is_none_and_leaves_later_ones_to_be_reported() {
    assert_eq!((contained(|| 1), contained(|| -> u8 { panic!("on purpose") })), (Some(1), None));
    assert!(!is_containing());
}
