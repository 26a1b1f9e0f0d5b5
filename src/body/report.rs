//! Findings about one post's body, each placed in its file and said once.

use std::cell::RefCell;
use std::collections::HashSet;

use crate::diagnostic::{Code, Diagnostic, Findings, limits, quoted};
use crate::syntax::data::Document;
use crate::syntax::protected::ProtectedPart;

/// Stands in an entry where a protected part was left out, as a link to the page.
pub(super) const PROTECTED_LABEL: &str = "[Protected: open it on the site]";

pub(super) fn protected_part(part: &ProtectedPart<'_>) -> Diagnostic {
    let name = quoted(part.name);
    if part.is_guess {
        let message = format!("the text after {name} looks password-protected, and was left out");
        let help = "close that tag and give it an end tag; if it is not a tag, write it as code";
        return Diagnostic::warning("locked-part", message).with_help(help);
    }
    let message =
        format!("the part inside {name} is password-protected or for members, and was left out");
    Diagnostic::note("locked-part", message)
}

pub(super) struct Reporter<'a> {
    document: &'a Document,
    findings: RefCell<Findings>,
    said: RefCell<HashSet<String>>,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        Self {
            document,
            findings: RefCell::default(),
            said: RefCell::default(),
        }
    }

    pub(super) fn into_findings(self) -> Findings {
        self.findings.into_inner()
    }

    /// The value, or nothing with the failure recorded as it is.
    pub(super) fn keep<T>(&self, result: Result<T, Diagnostic>) -> Option<T> {
        self.findings.borrow_mut().keep(result)
    }

    #[inline(always)]
    pub(super) fn check_size(&self, bytes: usize) -> Result<(), Diagnostic> {
        if bytes <= limits::RENDERED_BYTES {
            Ok(())
        } else {
            Err(self.too_large())
        }
    }

    #[cold]
    fn too_large(&self) -> Diagnostic {
        self.over_limit(
            0,
            &format!(
                "renders to more than {}",
                limits::size(limits::RENDERED_BYTES)
            ),
        )
    }

    #[cold]
    pub(super) fn over_limit(&self, offset: usize, what: &str) -> Diagnostic {
        self.place(
            offset,
            Diagnostic::error(Code::Limit, format!("this post {what}"))
                .with_help("split or simplify it; docs/limits.md lists the limits"),
        )
    }

    /// Points at the byte `offset` of the body as it is in the file.
    pub(super) fn place(&self, offset: usize, diagnostic: Diagnostic) -> Diagnostic {
        self.document
            .source
            .place(diagnostic, self.document.body_start + offset)
    }

    /// Points at where `clue` first stands in the body.
    pub(super) fn place_near(&self, clue: &str, diagnostic: Diagnostic) -> Diagnostic {
        self.place(self.document.body().find(clue).unwrap_or(0), diagnostic)
    }

    /// Reports each message once for a post, and only so many in all.
    pub(super) fn say(&self, offset: impl FnOnce() -> usize, diagnostic: Diagnostic) {
        const MOST: usize = 100;
        let mut said = self.said.borrow_mut();
        if said.len() < MOST && said.insert(diagnostic.message().to_owned()) {
            self.findings
                .borrow_mut()
                .push(self.place(offset(), diagnostic));
        }
    }

    /// Names only the post, since the line that it is about must not reach a log.
    pub(super) fn say_unquoted(&self, diagnostic: Diagnostic) {
        if self
            .said
            .borrow_mut()
            .insert(diagnostic.message().to_owned())
        {
            let diagnostic = diagnostic.in_file(&self.document.source.name);
            self.findings.borrow_mut().push(diagnostic);
        }
    }

    /// For what is found after the text was transformed: reports where `clue` first stands.
    pub(super) fn say_near(&self, clue: &str, diagnostic: Diagnostic) {
        self.say(|| self.document.body().find(clue).unwrap_or(0), diagnostic);
    }
}
