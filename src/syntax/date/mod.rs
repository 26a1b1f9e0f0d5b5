//! Instants and zones. This is the only module that knows a date library.

mod named;
mod offsets;
mod system_time;
mod timestamp;
mod typed;
mod zone;

pub(crate) use named::NamedDate;
pub use timestamp::Timestamp;
pub(crate) use timestamp::{from_chrono, is_calendar_day};
pub(crate) use typed::TypedDate;
pub(crate) use zone::Zone;
