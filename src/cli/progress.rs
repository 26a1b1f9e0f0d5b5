//! A count of the posts done, shown at a terminal once a build has taken long enough to wonder about.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// When to draw next, and whether anything is on the screen.
static STATE: Mutex<Option<(Instant, bool)>> = Mutex::new(None);

pub(super) fn reporter() -> Option<fn(usize, usize)> {
    *STATE.lock().unwrap_or_else(PoisonError::into_inner) =
        Some((Instant::now() + Duration::from_millis(400), false));
    (std::io::stderr().is_terminal() && super::variable("TERM").as_deref() != Some("dumb"))
        .then_some(draw)
}

fn draw(done: usize, all: usize) {
    if let Some((due, is_shown)) = STATE
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .as_mut()
        .filter(|(due, _)| Instant::now() >= *due)
    {
        (*due, *is_shown) = (Instant::now() + Duration::from_millis(100), true);
        let _ = write!(std::io::stderr(), "\rBuilding: {done} of {all} posts");
    }
}

pub(super) fn clear() {
    if let Some((_, true)) = STATE.lock().unwrap_or_else(PoisonError::into_inner).take() {
        let _ = write!(std::io::stderr(), "\r{:50}\r", "");
    }
}
