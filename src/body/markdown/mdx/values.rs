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

pub(super) enum Known<'a> {
    Text(&'a str),
    /// An imported file, whose address only the site's bundler knows.
    Bundled(&'a str),
}

#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub arguments: Arguments<'a>,
    /// The values that are [`Known::Bundled`].
    pub bundled: Vec<&'a str>,
    /// An expression without a known value that stands for an address.
    pub lost_address: Option<&'a str>,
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

    /// The value of an expression that is only a string, a number, a file or a front matter key.
    pub(super) fn of(&self, code: &'a str) -> Option<Known<'a>> {
        let code = code.trim().trim_end_matches(".default");
        let code = code.trim_end_matches(".src");
        let argument = |function| {
            let inside = code.strip_prefix(function)?.strip_suffix(')')?;
            javascript::literal(inside)
        };
        if let Some(file) = argument("require(") {
            return self.imported(file);
        }
        let objects = ["frontmatter.", "frontMatter."];
        let key = objects.iter().find_map(|object| code.strip_prefix(object));
        let text = match (self.defined.get(code), key) {
            (Some(Defined::File(file)), _) => return self.imported(file),
            (Some(Defined::Text(text)), _) => text,
            (None, Some(key)) => self.context.front.text_at(key)?,
            _ if code.parse::<u32>().is_ok() => code,
            _ => argument("useBaseUrl(").or_else(|| javascript::literal(code))?,
        };
        Some(Known::Text(text))
    }

    /// Nothing for code or data.
    fn imported(&self, file: &'a str) -> Option<Known<'a>> {
        let kind = mime_guess::from_ext(paths::split_extension(file).1).first_raw()?;
        let media = ["image/", "video/", "audio/", "application/pdf"];
        if !media.iter().any(|start| kind.starts_with(start)) {
            return None;
        }
        // These are published as they are too.
        for folder in ["/static/", "/public/"] {
            if let Some((above, _)) = file.split_once(folder)
                && above
                    .split('/')
                    .all(|name| matches!(name, "" | ".." | "@site"))
            {
                return Some(Known::Text(&file[above.len() + folder.len() - 1..]));
            }
        }
        let name = quoted(file);
        let message = format!("the site's build renames {name}, so the feed cannot show that file");
        let help = format!("move it to the site's static folder, or {USE_BUILT_SITE}");
        let warning = Diagnostic::warning("renamed-picture", message).with_help(help);
        self.context.reporter.say_near(file, warning);
        Some(Known::Bundled(file))
    }

    /// `written` is an expression with its braces.
    pub(super) fn warn_of(&self, written: &str) {
        let shown = quoted(written);
        let message = format!("the expression {shown} needs the site's own code");
        let help = format!("write its value out, or {USE_BUILT_SITE}");
        let warning = Diagnostic::warning("unknown-tag", message).with_help(help);
        self.context.reporter.say_near(written, warning);
    }

    /// Those without a known value are left out.
    pub(super) fn attributes(&self, mut rest: &'a str) -> Attributes<'a> {
        let mut found = Attributes::default();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '/');
            if rest.is_empty() {
                return found;
            }
            let after = rest.trim_start_matches(|c: char| !c.is_whitespace() && !"={/".contains(c));
            let name = &rest[..rest.len() - after.len()];
            let written;
            (written, rest) = split_value(after);
            let text = match written.as_bytes().first() {
                _ if name.is_empty() => continue,
                // A condition that only the site can decide counts as true.
                Some(b'{') if name == "hidden" => match written.trim_matches(['{', '}', ' ']) {
                    "false" | "null" | "undefined" => continue,
                    _ => "".into(),
                },
                Some(b'{') if name == "style" && written.contains(':') => css(written).into(),
                Some(b'{') => match self.of(written[1..].strip_suffix('}').unwrap_or("")) {
                    Some(Known::Text(text)) => text.into(),
                    Some(Known::Bundled(file)) => {
                        found.bundled.push(file);
                        file.into()
                    }
                    None => {
                        if matches!(name, "src" | "href" | "to") {
                            found.lost_address = Some(written);
                        }
                        continue;
                    }
                },
                Some(&quote @ (b'"' | b'\'')) => decoded(written.trim_matches(char::from(quote))),
                _ => written.into(),
            };
            let is_quoted = true;
            let argument = Argument { text, is_quoted };
            found.arguments.named.push((name, argument));
        }
    }
}

/// The value, as it is written, in the text after an attribute's name, and the rest of that text.
fn split_value(text: &str) -> (&str, &str) {
    let assigned = text.trim_start().strip_prefix('=').map(str::trim_start);
    let text = assigned.unwrap_or(text);
    let length = match text.as_bytes().first() {
        Some(b'{') => balanced(text, b'}').ok(),
        Some(b'"' | b'\'') => text[1..].find(&text[..1]).map(|at| at + 2),
        _ if assigned.is_some() => text.find(char::is_whitespace),
        _ => Some(0),
    };
    text.split_at(length.unwrap_or(text.len()))
}

/// The declarations of a style object, such as `{{fontSize: "2em"}}`, that are plain strings.
fn css(object: &str) -> String {
    let mut css = String::new();
    for member in object.split([',', '{', '}']) {
        let Some((key, value)) = member.split_once(':') else {
            continue;
        };
        let Some(value) = javascript::literal(value.trim()) else {
            continue;
        };
        for letter in javascript::literal(key.trim())
            .unwrap_or(key.trim())
            .chars()
        {
            if letter.is_ascii_uppercase() {
                css.push('-');
            }
            css.push(letter.to_ascii_lowercase());
        }
        css.extend([":", value, ";"]);
    }
    css
}

/// A string of JSX may hold character references.
fn decoded(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('&') && text.contains(';') {
        html::plain_text(&text.replace('<', "&lt;")).into()
    } else {
        text.into()
    }
}
