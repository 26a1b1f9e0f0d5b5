//! The clock and the environment variables, as the library's options.

use std::path::Path;

use atomgen::{Options, Timestamp};
use clap::error::ErrorKind;

use super::progress;

/// The flag that every command which reads the clock has.
#[derive(clap::Args)]
pub(super) struct Clock {
    /// Use this time in place of the clock, as in 2024-03-01T10:00:00Z
    /// [default: $SOURCE_DATE_EPOCH]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    now: Option<Timestamp>,
}

fn parse_time(text: &str) -> Result<Timestamp, atomgen::atom::InvalidValue> {
    text.parse()
        .or_else(|invalid| format!("{text}T00:00:00Z").parse().map_err(|_| invalid))
}

pub(super) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The options that come from the environment.
pub(super) fn options(folder: &Path, clock: &Clock) -> Options {
    let mut options = Options::new(folder);
    options.now = clock.now.or_else(source_date_epoch);
    options.sign_key = variable("ATOMGEN_SIGN_KEY").map(String::into_bytes);
    if variable("TERM").as_deref() != Some("dumb") {
        options.progress = progress::start();
    }
    options
}

/// Ends the program if the variable is set to anything but a time.
fn source_date_epoch() -> Option<Timestamp> {
    let seconds = variable("SOURCE_DATE_EPOCH")?.trim().parse().ok();
    let time = seconds.and_then(Timestamp::from_unix_seconds);
    if time.is_none() {
        let message = "SOURCE_DATE_EPOCH must be a number of seconds since 1970\n";
        clap::Error::raw(ErrorKind::InvalidValue, message).exit();
    }
    time
}
