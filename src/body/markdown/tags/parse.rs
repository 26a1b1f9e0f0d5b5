//! Finds template tags in a body and pairs each with its end tag, in linear time.

use std::collections::HashMap;

use crate::body::markdown::code_ranges::CodeRanges;
use crate::diagnostic::limits;
use crate::site::conventions::{Reach, TagSyntax};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// `{% name … %}`
    Liquid,
    /// `{{ expression }}`
    Output,
    /// `{{< name … >}}` and `{{% name … %}}`
    Hugo,
    /// `{{ name(…) }}` and `{% name(…) %}`
    Zola,
}

#[derive(Debug)]
pub(super) enum Piece<'a> {
    Text(&'a str),
    Tag(Tag<'a>),
}

#[derive(Debug)]
pub(super) struct Tag<'a> {
    pub family: Family,
    pub name: &'a str,
    pub arguments: &'a str,
    /// The whole tag, with its braces.
    pub written: &'a str,
    pub offset: usize,
    /// What stands between it and its end tag, if it has one.
    pub inner: Option<Vec<Piece<'a>>>,
    /// It writes nothing but blanks, which Liquid then leaves out.
    pub is_silent: bool,
    height: usize,
}

impl<'a> Tag<'a> {
    pub(super) fn is_include(&self) -> bool {
        let names = ["include", "include_relative", "include_cached", "render"];
        self.family == Family::Liquid && names.contains(&self.name)
    }

    /// The file of `{% include figure.html … %}`, which is what tells one include from another.
    pub(super) fn included_file(&self) -> Option<&'a str> {
        if !self.is_include() {
            return None;
        }
        let first = self.arguments.split_whitespace().next()?;
        Some(first.trim_matches(['"', '\'', ',']))
    }
}

/// An error is an offset and what is over its limit.
pub(super) fn parse(body: &str, syntax: TagSyntax) -> Result<Vec<Piece<'_>>, (usize, String)> {
    let mut parser = Parser {
        body,
        syntax,
        code: None,
        closers: HashMap::new(),
        pieces: Vec::new(),
        open: HashMap::new(),
        done: 0,
    };
    let mut from = 0;
    while let Some(at) = body[from..].find('{').map(|found| from + found) {
        from = parser.tag_at(at)?.unwrap_or(at + 1);
        if parser.pieces.len() as u64 > limits::TEMPLATE_STEPS {
            return Err((
                at,
                format!("has more than {} template tags", limits::TEMPLATE_STEPS / 2),
            ));
        }
    }
    parser.pieces.push(Piece::Text(&body[parser.done..]));
    Ok(parser.pieces)
}

pub(super) fn too_deep() -> String {
    format!(
        "nests template tags more than {} deep",
        limits::TEMPLATE_DEPTH
    )
}

/// Gives every tag the same `offset`, for tags that do not stand in the post itself.
pub(super) fn move_to(pieces: &mut [Piece<'_>], offset: usize) {
    for piece in pieces {
        if let Piece::Tag(tag) = piece {
            tag.offset = offset;
            move_to(tag.inner.as_deref_mut().unwrap_or_default(), offset);
        }
    }
}

struct Parser<'a> {
    body: &'a str,
    syntax: TagSyntax,
    code: Option<CodeRanges>,
    /// Where each closer was last found, so that no stretch is searched twice.
    closers: HashMap<&'static str, Option<usize>>,
    pieces: Vec<Piece<'a>>,
    /// For each name that an end tag could close, its candidates as index in `pieces` and offset.
    open: HashMap<&'a str, Vec<(usize, usize)>>,
    /// The text up to here is in `pieces`.
    done: usize,
}

/// Zola's `{% end %}` names nothing.
const ZOLA_BLOCK: &str = "";

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_alphanumeric() && !"_-./".contains(c))
            .unwrap_or(text.len()),
    )
}

impl<'a> Parser<'a> {
    fn next(&mut self, closer: &'static str, from: usize) -> Option<usize> {
        match self.closers.get(closer) {
            Some(known) if known.is_none_or(|at| at >= from) => *known,
            _ => {
                let found =
                    memchr::memmem::find(self.body.as_bytes().get(from..)?, closer.as_bytes())
                        .map(|at| from + at);
                self.closers.insert(closer, found);
                found
            }
        }
    }

    fn reaches(&mut self, reach: Reach, at: usize) -> bool {
        reach == Reach::Everywhere
            || (reach == Reach::Prose
                && !self
                    .code
                    .get_or_insert_with(|| CodeRanges::of(self.body))
                    .contains(at))
    }

    /// Reads the tag at `at`, if one is there, and returns where it ends.
    fn tag_at(&mut self, at: usize) -> Result<Option<usize>, (usize, String)> {
        let body = self.body;
        let delimiters = [("{{<", ">}}"), ("{{%", "%}}"), ("{{", "}}"), ("{%", "%}")];
        let is_hugo = |opener: &str| opener.len() == 3;
        let Some((opener, closer)) = delimiters.into_iter().find(|(opener, _)| {
            body[at..].starts_with(opener)
                && (!is_hugo(opener) || self.syntax.hugo != Reach::Nowhere)
        }) else {
            return Ok(None);
        };
        let start = at + opener.len();
        let Some(stop) = self.next(closer, start) else {
            return Ok(None);
        };
        // Of several openers before one closer the last is the tag, unless it is quoted: {{ "{{" }}
        let is_quoted = opener == "{{"
            && self.syntax.output == Reach::Everywhere
            && body[start..stop].trim_start().starts_with(['"', '\'']);
        if !is_quoted && self.next(opener, at + 1).is_some_and(|next| next < stop) {
            return Ok(None);
        }
        let (inside, end) = (&body[start..stop], stop + closer.len());
        if let Some(shown) = inside
            .trim_ascii()
            .strip_prefix("/*")
            .and_then(|rest| rest.strip_suffix("*/"))
        {
            let is_escape = self.reaches(
                if is_hugo(opener) {
                    self.syntax.hugo
                } else {
                    self.syntax.zola
                },
                at,
            );
            if is_escape {
                self.pieces
                    .extend([&body[self.done..start], shown, closer].map(Piece::Text));
                self.done = end;
            }
            return Ok(is_escape.then_some(end));
        }

        let content = inside.trim_matches('-').trim();
        let (name, arguments) = split_name(content.trim_start_matches('<'));
        let is_call = !name.is_empty() && arguments.starts_with('(') && arguments.ends_with(')');
        let (family, reach) = match opener {
            _ if is_hugo(opener) => (Family::Hugo, self.syntax.hugo),
            _ if self.syntax.zola != Reach::Nowhere
                && (is_call || (opener == "{%" && matches!(name, "end" | "raw"))) =>
            {
                (Family::Zola, self.syntax.zola)
            }
            "{%" => (Family::Liquid, self.syntax.liquid),
            _ => (Family::Output, self.syntax.output),
        };
        let reach = if name == "raw" && self.syntax.output != Reach::Nowhere {
            self.syntax.liquid
        } else {
            reach
        };
        let is_tag = family == Family::Output
            || content.starts_with(|c: char| c.is_alphabetic() || "#/<_".contains(c));
        if !is_tag || !self.reaches(reach, at) {
            return Ok(None);
        }

        let before = &body[self.done..at];
        self.pieces.push(Piece::Text(if inside.starts_with('-') {
            before.trim_end()
        } else {
            before
        }));
        self.done = if inside.ends_with('-') {
            body.len() - body[end..].trim_start().len()
        } else {
            end
        };
        let arguments = if family == Family::Output {
            content
        } else {
            arguments.trim()
        };
        let tag = Tag {
            family,
            name,
            arguments,
            written: &body[at..end],
            offset: at,
            inner: None,
            is_silent: family == Family::Liquid
                && matches!(
                    name,
                    "assign" | "capture" | "comment" | "else" | "elsif" | "when"
                ),
            height: 0,
        };
        self.add(tag, opener == "{{")?;
        Ok(Some(self.done))
    }

    fn add(&mut self, mut tag: Tag<'a>, stands_alone: bool) -> Result<(), (usize, String)> {
        let closed = tag.name.strip_prefix('/').map(|name| {
            if name.is_empty() {
                split_name(tag.arguments).0
            } else {
                name
            }
        });
        match closed.or_else(|| {
            tag.name
                .strip_prefix("end")
                .filter(|_| tag.family != Family::Hugo && tag.arguments.is_empty())
        }) {
            _ if stands_alone => {}
            Some(name) => return self.close(name.trim_start_matches('_'), tag.offset),
            None if tag.family != Family::Hugo && self.take_verbatim(&mut tag) => {}
            None if tag.family == Family::Hugo && tag.arguments.ends_with(" /") => {}
            None => self
                .open
                .entry(if tag.family == Family::Zola {
                    ZOLA_BLOCK
                } else {
                    tag.name
                })
                .or_default()
                .push((self.pieces.len(), tag.offset)),
        }
        self.pieces.push(Piece::Tag(tag));
        Ok(())
    }

    /// Takes the content of a tag inside which no other tag counts.
    fn take_verbatim(&mut self, tag: &mut Tag<'a>) -> bool {
        let ends = [
            ("raw", "endraw"),
            ("comment", "endcomment"),
            ("codeblock", "endcodeblock"),
            ("code", "endcode"),
        ];
        let Some((_, word)) = ends.into_iter().find(|(name, _)| *name == tag.name) else {
            return false;
        };
        let (body, mut from) = (self.body, self.done);
        while let Some(at) = self.next(word, from) {
            from = at + word.len();
            let before = body[self.done..at]
                .trim_end()
                .trim_end_matches('-')
                .strip_suffix("{%");
            if let Some((inner, after)) = before.zip(
                body[from..]
                    .trim_start()
                    .trim_start_matches('-')
                    .strip_prefix("%}"),
            ) {
                (tag.inner, self.done) = (Some(vec![Piece::Text(inner)]), body.len() - after.len());
                return true;
            }
        }
        self.closers.insert(word, None);
        false
    }

    /// An end tag without a start is dropped, as its start has been.
    fn close(&mut self, name: &str, offset: usize) -> Result<(), (usize, String)> {
        // A candidate is stale once a block around it has closed.
        let is_current = |pieces: &[Piece<'_>], (index, at): (usize, usize)| matches!(pieces.get(index), Some(Piece::Tag(tag)) if tag.offset == at);
        let candidates = self
            .open
            .get_mut(name)
            .into_iter()
            .flat_map(|stack| std::iter::from_fn(|| stack.pop()));
        let Some((index, _)) = candidates
            .into_iter()
            .find(|&candidate| is_current(&self.pieces, candidate))
        else {
            return Ok(());
        };
        let inner = self.pieces.split_off(index + 1);
        let height = 1 + inner
            .iter()
            .map(|piece| {
                if let Piece::Tag(tag) = piece {
                    tag.height
                } else {
                    0
                }
            })
            .max()
            .unwrap_or(0);
        if height > limits::TEMPLATE_DEPTH {
            return Err((offset, too_deep()));
        }
        if let Some(Piece::Tag(tag)) = self.pieces.last_mut() {
            if matches!(tag.name, "if" | "unless" | "case" | "for") {
                tag.is_silent = inner.iter().all(|piece| match piece {
                    Piece::Text(text) => text.trim().is_empty(),
                    Piece::Tag(tag) => tag.is_silent,
                });
            }
            (tag.inner, tag.height) = (Some(inner), height);
        }
        Ok(())
    }
}
