//! A caller's closure, held in public options without changing what traits those have.

use std::fmt;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// The options were `UnwindSafe` before they could hold closures, and so must stay.
pub(super) struct Callback<F: ?Sized>(AssertUnwindSafe<Arc<F>>);

impl<F: ?Sized> Callback<F> {
    pub(super) fn new(function: Arc<F>) -> Self {
        Self(AssertUnwindSafe(function))
    }
}

impl<F: ?Sized> Clone for Callback<F> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.0))
    }
}

impl<F: ?Sized> Deref for Callback<F> {
    type Target = F;

    fn deref(&self) -> &F {
        &self.0
    }
}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}
