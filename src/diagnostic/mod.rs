//! Findings as data. The library returns them; the binary decides how they look.

mod code;
pub(crate) mod limits;

use std::{fmt, io};

pub(crate) use code::{Code, CodeName};

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Something that was done on purpose and is worth knowing.
    Note,
    /// Something that may be a mistake. The work went on.
    Warning,
    /// Something that stops the work.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A place in a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line, counted from 1.
    pub line: usize,
    /// The character in that line, counted from 1.
    pub column: usize,
    /// The line's text, or the part around the column if the line is long. It is empty
    /// where the file may hold a password or the text that it protects.
    pub excerpt: String,
    /// The byte of `excerpt` at which the column stands.
    pub excerpt_offset: usize,
}

/// One finding: where, what, and how to fix it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    severity: Severity,
    code: &'static str,
    message: String,
    help: Option<String>,
    section: Option<&'static str>,
    file: Option<String>,
    position: Option<Position>,
}

/// Ends the help of every warning that the built site would settle, after ", or".
pub(crate) const USE_BUILT_SITE: &str = "build from the built site with `--built DIR`";

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: impl CodeName, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            severity,
            code: code.name(),
            message,
            help: None,
            section: None,
            file: None,
            position: None,
        }))
    }

    pub(crate) fn error(code: impl CodeName, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn warning(code: impl CodeName, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    pub(crate) fn note(code: impl CodeName, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::error(Code::Usage, message)
    }

    /// `action` completes "cannot …", as in "read this file".
    pub(crate) fn io(action: &str, file: impl fmt::Display, cause: &io::Error) -> Self {
        use io::ErrorKind as Kind;
        let file = file.to_string();
        let help = match cause.kind() {
            Kind::NotFound if file.contains("://") => {
                "atomgen uses no network, so download it first, as with `curl -fLO`"
            }
            Kind::NotFound => "check the path",
            Kind::IsADirectory => "a file is expected here, and not a folder",
            Kind::PermissionDenied | Kind::ReadOnlyFilesystem => {
                "check its permissions, then run again"
            }
            Kind::StorageFull | Kind::QuotaExceeded => {
                "free some space on the disk, then run again"
            }
            _ => "remove the cause, then run again",
        };
        Self::error(Code::Io, format!("cannot {action}: {cause}"))
            .in_file(file)
            .with_help(help)
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn with_message(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    pub(crate) fn citing(mut self, section: &'static str) -> Self {
        self.0.section = Some(section);
        self
    }

    pub(crate) fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file = Some(file.into());
        self
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.0.code == code.name()
    }

    /// Whether this is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// A stable name for this kind of finding, such as `bad-date`.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is wrong. It may quote the user's text, so escape it for wherever it goes.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to fix it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The section of a specification that decides it, such as `RFC 4287 section 3.3`.
    pub fn section(&self) -> Option<&str> {
        self.0.section
    }

    /// The file, relative to the site's folder or as the caller named it.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The place in that file.
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.position()) {
            (Some(file), Some(position)) => write!(f, "{file}:{}: ", position.line)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        write!(f, "{}: {}", self.severity(), self.message())
    }
}

/// Why a call failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A problem in a post, the configuration, the lock or a feed.
    Content,
    /// Options that do not go together.
    Usage,
    /// A file or a program could not be used.
    Io,
}

/// A failed call, with everything that it found before it stopped.
#[derive(Debug, Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The errors, with the warnings and notes of the same run.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The gravest cause among the errors.
    pub fn kind(&self) -> ErrorKind {
        let has = |code| self.errors().any(|found| found.is(code));
        if has(Code::Io) {
            ErrorKind::Io
        } else if has(Code::Usage) {
            ErrorKind::Usage
        } else {
            ErrorKind::Content
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|found| found.severity() == Severity::Error)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self {
            diagnostics: vec![diagnostic],
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .errors()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

impl std::error::Error for Error {}

/// Collects diagnostics, so that one run reports them all.
#[derive(Debug, Default, Clone)]
pub(crate) struct Findings(Vec<Diagnostic>);

impl Findings {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.0.push(diagnostic);
    }

    pub(crate) fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.0.extend(diagnostics);
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// The value, or nothing with the failure recorded.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|found| self.push(found)).ok()
    }

    /// Like [`Self::keep`], for a value that the work can do without.
    pub(crate) fn tolerate<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        self.keep(result.map_err(|found| found.with_severity(Severity::Warning)))
    }

    /// The value, or the end of the run with everything found so far.
    pub(crate) fn require<T>(&mut self, result: Result<T, Diagnostic>) -> Result<T, Error> {
        self.keep(result).ok_or_else(|| self.fail())
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&Diagnostic) -> bool) {
        self.0.retain(keep);
    }

    /// Keeps the places of the findings so far, without the text there. Logs are often public.
    pub(crate) fn hide_source_lines(&mut self) {
        for position in self
            .0
            .iter_mut()
            .filter_map(|found| found.0.position.as_mut())
        {
            (position.excerpt, position.excerpt_offset) = (String::new(), 0);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Those that came after the first `count`.
    pub(crate) fn since(&self, count: usize) -> &[Diagnostic] {
        self.0.get(count..).unwrap_or_default()
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.0
            .iter()
            .any(|found| found.severity() == Severity::Error)
    }

    pub(crate) fn stop_on_errors(&mut self) -> Result<(), Error> {
        if self.has_errors() {
            Err(self.fail())
        } else {
            Ok(())
        }
    }

    pub(crate) fn fail(&mut self) -> Error {
        Error {
            diagnostics: std::mem::take(&mut self.0),
        }
    }

    pub(crate) fn make_warnings_errors(&mut self) {
        for found in self
            .0
            .iter_mut()
            .filter(|found| found.severity() == Severity::Warning)
        {
            found.0.severity = Severity::Error;
        }
    }

    pub(crate) fn into_vec(self) -> Vec<Diagnostic> {
        self.0
    }
}

/// User text for a message: in backticks, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const MOST: usize = 120;
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == MOST => {
                shown.push('…');
                break;
            }
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown + "`"
}

/// The help for a word that is none of `choices`.
pub(crate) fn suggestion(found: &str, choices: &[&str]) -> String {
    let typed: String = found
        .chars()
        .take(64)
        .flat_map(char::to_lowercase)
        .collect();
    let nearest = choices
        .iter()
        .map(|choice| (strsim::jaro_winkler(&typed, choice), choice))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, choice)) if likeness > 0.8 => format!("did you mean `{choice}`?"),
        _ => format!("use one of: {}", choices.join(", ")),
    }
}
