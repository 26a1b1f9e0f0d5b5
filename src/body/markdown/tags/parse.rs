//! Finds template tags in a body and pairs each with its end tag, in linear time.
//! Entry point: [`parse`].

use std::collections::HashMap;

use super::tag::{Family, Piece, Tag};
use crate::body::markdown::code_ranges::CodeRanges;
use crate::diagnostic::limits;
use crate::site::conventions::{Reach, TagSyntax};

pub(super) struct OverLimit {
    pub offset: usize,
    /// The end of a sentence about the post.
    pub what: String,
}

pub(super) fn parse(body: &str, syntax: TagSyntax) -> Result<Vec<Piece<'_>>, OverLimit> {
    let mut parser = Parser {
        body,
        syntax,
        code: None,
        found: HashMap::new(),
        pieces: Vec::new(),
        open: HashMap::new(),
        done: 0,
    };
    let mut from = 0;
    while let Some(offset) = body[from..].find('{').map(|found| from + found) {
        parser.read_at(offset)?;
        from = parser.done.max(offset + 1);
        if parser.pieces.len() as u64 > limits::TEMPLATE_STEPS {
            let what = format!("has more than {} template tags", limits::TEMPLATE_STEPS / 2);
            return Err(OverLimit { offset, what });
        }
    }
    parser.pieces.push(Piece::Text(&body[parser.done..]));
    Ok(parser.pieces)
}

pub(super) fn too_deep() -> String {
    let most = limits::TEMPLATE_DEPTH;
    format!("nests template tags more than {most} deep")
}

struct Parser<'a> {
    body: &'a str,
    syntax: TagSyntax,
    code: Option<CodeRanges>,
    /// Where each mark was last found, so that no stretch is searched twice.
    found: HashMap<&'static str, Option<usize>>,
    pieces: Vec<Piece<'a>>,
    /// For each name that an end tag could close, its candidates as index in `pieces` and offset.
    open: HashMap<&'a str, Vec<(usize, usize)>>,
    /// The text up to here is in `pieces`.
    done: usize,
}

/// A pair of delimiters and what stands between them.
struct Braces<'a> {
    offset: usize,
    opener: &'static str,
    inside: &'a str,
    closer: &'static str,
}

impl Braces<'_> {
    fn is_hugos(&self) -> bool {
        matches!(self.opener, "{{<" | "{{%")
    }

    fn start(&self) -> usize {
        self.offset + self.opener.len()
    }

    fn end(&self) -> usize {
        self.start() + self.inside.len() + self.closer.len()
    }
}

/// Zola's `{% end %}` names nothing.
const ZOLA_BLOCK: &str = "";
/// Liquid's tags that write nothing.
const SILENT: [&str; 6] = ["assign", "capture", "comment", "else", "elsif", "when"];

fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_-./".contains(c));
    text.split_at(end.unwrap_or(text.len()))
}

/// The name of the block that `tag` ends, if it is an end tag.
fn ended_by<'a>(tag: &Tag<'a>) -> Option<&'a str> {
    match tag.name.strip_prefix('/') {
        Some("") => Some(split_name(tag.arguments).0),
        Some(name) => Some(name),
        None if tag.family == Family::Hugo || !tag.arguments.is_empty() => None,
        None => tag.name.strip_prefix("end"),
    }
}

impl<'a> Parser<'a> {
    fn next(&mut self, mark: &'static str, from: usize) -> Option<usize> {
        if let Some(known) = self.found.get(mark)
            && known.is_none_or(|at| at >= from)
        {
            return *known;
        }
        let rest = self.body.as_bytes().get(from..)?;
        let found = memchr::memmem::find(rest, mark.as_bytes()).map(|at| from + at);
        self.found.insert(mark, found);
        found
    }

    fn reaches(&mut self, reach: Reach, at: usize) -> bool {
        match reach {
            Reach::Nowhere => false,
            Reach::Everywhere => true,
            Reach::Prose => {
                let code = self.code.get_or_insert_with(|| CodeRanges::of(self.body));
                !code.contains(at)
            }
        }
    }

    /// Reads the tag at `offset`, if one is there.
    fn read_at(&mut self, offset: usize) -> Result<(), OverLimit> {
        let Some(braces) = self.braces_at(offset) else {
            return Ok(());
        };
        if braces.opener == "{#" {
            if self.reaches(self.syntax.comments, offset) {
                self.pass(&braces);
            }
            return Ok(());
        }
        let escaped = braces.inside.trim_ascii().strip_prefix("/*");
        if let Some(shown) = escaped.and_then(|rest| rest.strip_suffix("*/")) {
            self.unescape(&braces, shown);
            return Ok(());
        }
        let Some(tag) = self.tag_in(&braces) else {
            return Ok(());
        };
        self.pass(&braces);
        if braces.opener == "{{" {
            self.pieces.push(Piece::Tag(tag));
            return Ok(());
        }
        self.add(tag)
    }

    fn braces_at(&mut self, offset: usize) -> Option<Braces<'a>> {
        let has_hugo = self.syntax.hugo != Reach::Nowhere;
        let (opener, closer) = match self.body.as_bytes()[offset..] {
            [b'{', b'{', b'<', ..] if has_hugo => ("{{<", ">}}"),
            [b'{', b'{', b'%', ..] if has_hugo => ("{{%", "%}}"),
            [b'{', b'{', ..] => ("{{", "}}"),
            [b'{', b'%', ..] => ("{%", "%}"),
            [b'{', b'#', ..] => ("{#", "#}"),
            _ => return None,
        };
        let start = offset + opener.len();
        let stop = self.next(closer, start)?;
        let inside = &self.body[start..stop];
        // Of several openers before one closer the last is the tag, unless it is quoted: {{ "{{" }}
        let is_quoted = opener == "{{"
            && self.syntax.output == Reach::Everywhere
            && inside.trim_start().starts_with(['"', '\'']);
        if !is_quoted && self.next(opener, offset + 1).is_some_and(|at| at < stop) {
            return None;
        }
        Some(Braces {
            offset,
            opener,
            inside,
            closer,
        })
    }

    /// Hugo and Zola show `{{</* a */>}}` as `{{< a >}}`.
    fn unescape(&mut self, braces: &Braces<'a>, shown: &'a str) {
        let reach = if braces.is_hugos() {
            self.syntax.hugo
        } else {
            self.syntax.zola
        };
        if self.reaches(reach, braces.offset) {
            let texts = [&self.body[self.done..braces.start()], shown, braces.closer];
            self.pieces.extend(texts.map(Piece::Text));
            self.done = braces.end();
        }
    }

    fn tag_in(&mut self, braces: &Braces<'a>) -> Option<Tag<'a>> {
        let content = braces.inside.trim_matches('-').trim();
        // Zola's components, `{{ <a /> }}` and `{% <a> %}`, end by name as Hugo's shortcodes do.
        let component = (content.strip_prefix('<'))
            .and_then(|inner| inner.strip_suffix('>'))
            .filter(|_| self.syntax.zola != Reach::Nowhere)
            .map(|inner| inner.trim_end_matches('/'));
        let (name, rest) = split_name(component.unwrap_or(content.trim_start_matches('<')));
        let is_call = !name.is_empty() && rest.starts_with('(') && rest.ends_with(')');
        let is_zolas = is_call || (braces.opener == "{%" && matches!(name, "end" | "raw"));
        let (family, mut reach) = match braces.opener {
            _ if braces.is_hugos() || component.is_some() => (Family::Hugo, self.syntax.hugo),
            _ if is_zolas && self.syntax.zola != Reach::Nowhere => (Family::Zola, self.syntax.zola),
            "{%" => (Family::Liquid, self.syntax.liquid),
            _ => (Family::Output, self.syntax.output),
        };
        if name == "raw" && self.syntax.output != Reach::Nowhere {
            reach = self.syntax.liquid;
        }
        let is_output = family == Family::Output;
        let has_name = content.starts_with(|c: char| c.is_alphabetic() || "#/<_".contains(c));
        if !(is_output || has_name) || !self.reaches(reach, braces.offset) {
            return None;
        }
        Some(Tag {
            family,
            name,
            arguments: if is_output { content } else { rest.trim() },
            written: &self.body[braces.offset..braces.end()],
            offset: braces.offset,
            inner: None,
            is_silent: family == Family::Liquid && SILENT.contains(&name),
            height: 0,
        })
    }

    /// Keeps the text before `braces` and moves past them. A hyphen takes the blanks on its side.
    fn pass(&mut self, braces: &Braces<'a>) {
        let mut before = &self.body[self.done..braces.offset];
        let mut after = &self.body[braces.end()..];
        if braces.inside.starts_with('-') {
            before = before.trim_end();
        }
        if braces.inside.ends_with('-') {
            after = after.trim_start();
        }
        self.pieces.push(Piece::Text(before));
        self.done = self.body.len() - after.len();
    }

    /// For a tag that may start or end a block.
    fn add(&mut self, mut tag: Tag<'a>) -> Result<(), OverLimit> {
        if let Some(name) = ended_by(&tag) {
            return self.close(name.trim_start_matches('_'), tag.offset);
        }
        let is_complete = match tag.family {
            Family::Hugo => tag.arguments.ends_with(" /"),
            _ => self.take_verbatim(&mut tag),
        };
        if !is_complete {
            let name = match tag.family {
                Family::Zola => ZOLA_BLOCK,
                _ => tag.name,
            };
            let place = (self.pieces.len(), tag.offset);
            self.open.entry(name).or_default().push(place);
        }
        self.pieces.push(Piece::Tag(tag));
        Ok(())
    }

    /// Takes the content of a tag inside which no other tag counts.
    fn take_verbatim(&mut self, tag: &mut Tag<'a>) -> bool {
        let word = match tag.name {
            "raw" => "endraw",
            "comment" => "endcomment",
            "codeblock" => "endcodeblock",
            "code" => "endcode",
            _ => return false,
        };
        let (body, mut from) = (self.body, self.done);
        while let Some(at) = self.next(word, from) {
            from = at + word.len();
            let before = body[self.done..at].trim_end().trim_end_matches('-');
            let after = body[from..].trim_start().trim_start_matches('-');
            if let Some(inner) = before.strip_suffix("{%")
                && let Some(after) = after.strip_prefix("%}")
            {
                tag.inner = Some(vec![Piece::Text(inner)]);
                self.done = body.len() - after.len();
                return true;
            }
        }
        self.found.insert(word, None);
        false
    }

    /// An end tag without a start is dropped, as its start has been.
    fn close(&mut self, name: &str, offset: usize) -> Result<(), OverLimit> {
        while let Some((index, start)) = self.open.get_mut(name).and_then(Vec::pop) {
            // A candidate is stale once a block around it has closed.
            if !matches!(self.pieces.get(index), Some(Piece::Tag(tag)) if tag.offset == start) {
                continue;
            }
            let inner = self.pieces.split_off(index + 1);
            if let Some(Piece::Tag(tag)) = self.pieces.last_mut() {
                tag.enclose(inner);
                if tag.height > limits::TEMPLATE_DEPTH {
                    let what = too_deep();
                    return Err(OverLimit { offset, what });
                }
            }
            break;
        }
        Ok(())
    }
}
