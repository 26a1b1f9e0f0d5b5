//! A count of the posts done, shown at a terminal once a build has taken a while.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const FIRST_WAIT: Duration = Duration::from_millis(400);
const LATER_WAIT: Duration = Duration::from_millis(100);

struct Counter {
    next_draw: Instant,
    is_shown: bool,
}

static COUNTER: Mutex<Option<Counter>> = Mutex::new(None);

fn counter() -> MutexGuard<'static, Option<Counter>> {
    COUNTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The function that draws the count, if there is a terminal to draw on.
pub(super) fn start() -> Option<fn(usize, usize)> {
    if !io::stderr().is_terminal() {
        return None;
    }
    *counter() = Some(Counter {
        next_draw: Instant::now() + FIRST_WAIT,
        is_shown: false,
    });
    Some(draw)
}

fn draw(done: usize, all: usize) {
    if let Some(counter) = counter().as_mut()
        && Instant::now() >= counter.next_draw
    {
        counter.next_draw = Instant::now() + LATER_WAIT;
        counter.is_shown = true;
        let _ = write!(io::stderr(), "\rBuilding: {done} of {all} posts");
    }
}

pub(super) fn clear() {
    if counter().take().is_some_and(|counter| counter.is_shown) {
        let _ = write!(io::stderr(), "\r{:50}\r", "");
    }
}
