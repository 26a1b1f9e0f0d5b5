//! The expressions and attributes whose value is known without running code.

use std::collections::HashMap;

use super::javascript::{self, balanced};
use crate::body::markdown::tags::TagContext;
use crate::body::markdown::tags::arguments::{Argument, Arguments};
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE, quoted};
use crate::syntax::{html, paths};

pub(super) struct Values<'a> {
    context: &'a TagContext<'a>,
    /// Each string that is exported, and the file that each default import names.
    defined: HashMap<&'a str, Defined<'a>>,
}

#[derive(Clone, Copy)]
enum Defined<'a> {
    Text(&'a str),
    File(&'a str),
}

impl<'a> Values<'a> {
    pub(super) fn new(context: &'a TagContext<'a>) -> Self {
        Self {
            context,
            defined: HashMap::new(),
        }
    }

    pub(super) fn define(&mut self, statements: &'a str) {
        for line in statements.lines() {
            let kind = if line.starts_with("import") {
                Defined::File
            } else {
                Defined::Text
            };
            self.defined
                .extend(javascript::definition(line).map(|(name, text)| (name, kind(text))));
        }
    }

    /// The text of an expression that is only a string, a number, a picture or a front matter key.
    pub(super) fn of(&self, code: &'a str) -> Option<&'a str> {
        let code = code
            .trim()
            .trim_end_matches(".default")
            .trim_end_matches(".src");
        let argument =
            |function| javascript::literal(code.strip_prefix(function)?.strip_suffix(')')?);
        match argument("require(")
            .map(Defined::File)
            .or(self.defined.get(code).copied())
        {
            Some(Defined::File(file)) => return self.imported(file),
            Some(Defined::Text(text)) => return Some(text),
            None if code.parse::<u32>().is_ok() => return Some(code),
            None => {}
        }
        let objects = ["frontmatter.", "frontMatter."];
        match objects
            .into_iter()
            .find_map(|object| code.strip_prefix(object))
        {
            Some(key) => self.context.front.text_at(key),
            None => argument("useBaseUrl(").or_else(|| javascript::literal(code)),
        }
    }

    /// The address of an imported file, unless that is code or data.
    fn imported(&self, file: &'a str) -> Option<&'a str> {
        let kind = mime_guess::from_ext(paths::split_extension(file).1).first_raw()?;
        if !["image/", "video/", "audio/", "application/pdf"]
            .iter()
            .any(|start| kind.starts_with(start))
        {
            return None;
        }
        // These are published as they are too.
        let below_static = ["/static/", "/public/"].into_iter().find_map(|folder| {
            let (before, _) = file.split_once(folder)?;
            let is_top = before
                .split('/')
                .all(|name| matches!(name, "" | ".." | "@site"));
            is_top.then(|| &file[before.len() + folder.len() - 1..])
        });
        if below_static.is_none() {
            let message = format!(
                "the site's bundler renames the imported file {}, so its address is not known",
                quoted(file)
            );
            let help = format!("move it among the site's static files, or {USE_BUILT_SITE}");
            let warning = Diagnostic::warning("bundled-picture", message).with_help(help);
            self.context.reporter.say_near(file, warning);
        }
        below_static.or(Some(file))
    }

    pub(super) fn attributes(&self, mut rest: &'a str) -> Arguments<'a> {
        let mut found = Arguments::default();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '/');
            if rest.is_empty() {
                return found;
            }
            let after = rest.trim_start_matches(|c: char| !c.is_whitespace() && !"={/".contains(c));
            let name = &rest[..rest.len() - after.len()];
            let assigned = after.trim_start().strip_prefix('=').map(str::trim_start);
            let written = assigned.unwrap_or(after);
            let (value, length) = match written.as_bytes().first() {
                Some(b'{') => match balanced(written, b'}') {
                    Ok(length) => (self.of(&written[1..length - 1]).map(Into::into), length),
                    Err(_) => (None, written.len()),
                },
                Some(b'"' | b'\'') => {
                    let text = written[1..].split(&written[..1]).next().unwrap_or("");
                    (Some(decoded(text)), written.len().min(text.len() + 2))
                }
                _ if assigned.is_some() => {
                    let word = written.split(char::is_whitespace).next().unwrap_or("");
                    (Some(word.into()), word.len())
                }
                _ => (Some("".into()), 0),
            };
            rest = &written[length..];
            if let Some(text) = value
                && !name.is_empty()
            {
                found.named.push((
                    name,
                    Argument {
                        text,
                        is_quoted: true,
                    },
                ));
            }
        }
    }
}

/// A string of JSX may hold character references.
fn decoded(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('&') && text.contains(';') {
        html::plain_text(&text.replace('<', "&lt;")).into()
    } else {
        text.into()
    }
}
