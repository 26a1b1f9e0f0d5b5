//! Strings that were checked once and can be trusted from then on.

use std::fmt;

use crate::diagnostic::quoted;

/// Text that does not have the form which its place demands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InvalidValue {
    found: String,
    pub(crate) rule: &'static Rule,
}

/// One rule of syntax. The validator and the readers of user input report it alike.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub code: &'static str,
    /// Completes "… is not".
    pub expected: &'static str,
    pub help: &'static str,
    pub section: &'static str,
}

impl Rule {
    pub(crate) fn broken_by(&'static self, found: &str) -> InvalidValue {
        InvalidValue {
            found: quoted(found),
            rule: self,
        }
    }

    pub(crate) fn demand(&'static self, holds: bool, found: &str) -> Result<(), InvalidValue> {
        if holds {
            Ok(())
        } else {
            Err(self.broken_by(found))
        }
    }
}

impl InvalidValue {
    pub(crate) fn diagnostic(&self) -> crate::Diagnostic {
        crate::Diagnostic::error(self.rule.code, self.to_string())
            .with_help(self.rule.help)
            .citing(self.rule.section)
    }
}

impl fmt::Display for InvalidValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is not {}", self.found, self.rule.expected)
    }
}

impl std::error::Error for InvalidValue {}

/// Declares a string type that only `parse` can make, guarded by `$check`.
macro_rules! checked_string {
    ($(#[$doc:meta])* $name:ident, $check:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(String);

        impl $name {
            /// The text, exactly as it was given.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::syntax::checked::InvalidValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $check(text).map(|()| Self(text.to_owned()))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}
pub(crate) use checked_string;
