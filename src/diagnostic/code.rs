//! The kinds of finding that other code acts on.

/// A finding's code, for the kinds that decide what the program does next.
///
/// Every other code is only shown, and is written as a string where its finding is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Code {
    ActiveContent,
    BadValue,
    DuplicateKey,
    FeedOverwritten,
    GuessedDay,
    Io,
    Limit,
    MissingPicture,
    NotBuilt,
    PublishedChanged,
    ShallowClone,
    TextKept,
    TextWithheld,
    Usage,
    WrongFolder,
}

/// What can name a kind of finding: a [`Code`], or the name itself.
pub(crate) trait CodeName: Copy {
    fn name(self) -> &'static str;
}

impl CodeName for &'static str {
    fn name(self) -> &'static str {
        self
    }
}

impl CodeName for Code {
    fn name(self) -> &'static str {
        match self {
            Self::ActiveContent => "active-content",
            Self::BadValue => "bad-value",
            Self::DuplicateKey => "duplicate-key",
            Self::FeedOverwritten => "feed-overwritten",
            Self::GuessedDay => "guessed-day",
            Self::Io => "io",
            Self::Limit => "limit",
            Self::MissingPicture => "missing-picture",
            Self::NotBuilt => "not-built",
            Self::PublishedChanged => "published-changed",
            Self::ShallowClone => "shallow-clone",
            Self::TextKept => "text-kept",
            Self::TextWithheld => "text-withheld",
            Self::Usage => "usage",
            Self::WrongFolder => "wrong-folder",
        }
    }
}
