//! Finds where tags start and end, in every syntax of tags at once and without running any.

use std::collections::HashMap;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// `{{< name >}}` and `{{% name %}}`
    Hugo,
    /// `{% name %}`
    Liquid,
    /// `{% name() %}` and `{{ name() }}`
    Zola,
    /// `<Name>`
    Element,
    /// `:::name`
    Container,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Start,
    End,
    Single,
}

pub(super) struct Mark<'a> {
    pub spelling: Spelling,
    pub role: Role,
    pub name: &'a str,
    pub arguments: &'a str,
    pub range: Range<usize>,
}

/// Whether the text at `offset` stands in a comment or a tag that may keep it off the page.
pub(crate) fn may_be_hidden(text: &str, offset: usize) -> bool {
    let is_in_comment = |(opener, closer): (&str, &str)| {
        let start = text[..offset].rfind(opener);
        start.is_some_and(|start| !text[start..offset].contains(closer))
            && text[offset..].contains(closer)
    };
    let hides = |mark: &Mark<'_>| match mark.spelling {
        Spelling::Element => {
            let arguments = mark.arguments.to_lowercase().replace(' ', "");
            arguments.contains("hidden") || arguments.contains("display:none")
        }
        _ => mark.name != "raw",
    };
    let marks: Vec<Mark<'_>> = marks(text).collect();
    let mut blocks = marks.iter().zip(block_ends(&marks));
    [("{#", "#}"), ("{/*", "*/}")]
        .into_iter()
        .any(is_in_comment)
        // Obsidian's comments start and end alike.
        || text[..offset].matches("%%").count() % 2 == 1
        || blocks.any(|(mark, end)| {
            let is_argument = mark.range.start < offset && offset < mark.range.end;
            is_argument || (end.is_some_and(|end| (mark.range.end..end).contains(&offset)) && hides(mark))
        })
}

/// For each mark that opens a block, where its end tag ends.
pub(super) fn block_ends(marks: &[Mark<'_>]) -> Vec<Option<usize>> {
    let mut ends = vec![None; marks.len()];
    let mut open: HashMap<(Spelling, &str), Vec<usize>> = HashMap::new();
    for (index, mark) in marks.iter().enumerate() {
        let name = match mark.spelling {
            Spelling::Zola | Spelling::Container => "",
            _ => mark.name,
        };
        let starts = open.entry((mark.spelling, name)).or_default();
        match mark.role {
            Role::Start => starts.push(index),
            Role::End => starts
                .pop()
                .into_iter()
                .for_each(|at| ends[at] = Some(mark.range.end)),
            Role::Single => {}
        }
    }
    ends
}

/// `{% raw %}` shows the tags inside it, and a block of code the elements.
pub(super) fn without_verbatim(marks: Vec<Mark<'_>>) -> Vec<Mark<'_>> {
    let ends = block_ends(&marks);
    let (mut kept, mut raw_end, mut code_end) = (Vec::new(), 0, 0);
    for (mark, end) in marks.into_iter().zip(ends) {
        let shown_until = match mark.spelling {
            Spelling::Element | Spelling::Container => code_end,
            _ => raw_end,
        };
        if mark.range.start < shown_until {
            continue;
        }
        match (mark.spelling, mark.name, end) {
            (Spelling::Liquid, "raw", Some(end)) => raw_end = end,
            (Spelling::Liquid, "codeblock", Some(end)) => (raw_end, code_end) = (end, end),
            (Spelling::Liquid | Spelling::Hugo, "highlight", Some(end)) => code_end = end,
            _ => kept.push(mark),
        }
    }
    kept
}

pub(super) fn marks(text: &str) -> impl Iterator<Item = Mark<'_>> {
    memchr::memchr3_iter(b'{', b'<', b':', text.as_bytes()).filter_map(|at| mark_at(text, at))
}

fn mark_at(text: &str, at: usize) -> Option<Mark<'_>> {
    let (before, rest) = text.split_at(at);
    let (spelling, opener, closer) = match rest.as_bytes() {
        // The end of `{{%`.
        [b'{', b'%', ..] if before.ends_with('{') => return None,
        [b'{', b'{', b'<', ..] => (Spelling::Hugo, 3, ">}}"),
        [b'{', b'{', b'%', ..] => (Spelling::Hugo, 3, "%}}"),
        [b'{', b'{', ..] => (Spelling::Zola, 2, "}}"),
        [b'{', b'%', ..] => (Spelling::Liquid, 2, "%}"),
        [b'<', next, ..]
            if (next.is_ascii_alphabetic() || *next == b'/') && !before.ends_with("{{") =>
        {
            (Spelling::Element, 1, ">")
        }
        [b':', b':', b':', ..] => {
            let margin = before.trim_end_matches([' ', '\t', '>']);
            if !margin.is_empty() && !margin.ends_with('\n') {
                return None;
            }
            (
                Spelling::Container,
                rest.len() - rest.trim_start_matches(':').len(),
                "\n",
            )
        }
        _ => return None,
    };
    let is_blank = |c: char| c == '-' || (c.is_whitespace() && !closer.starts_with(c));
    let inside = rest[opener..].trim_start_matches(is_blank);
    let named = inside.strip_prefix('/').map_or(inside, str::trim_start);
    let after = named.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
    // Hugo allows a shortcode in a folder.
    let after = match spelling {
        Spelling::Hugo => {
            after.trim_start_matches(|c: char| c.is_alphanumeric() || "_-./".contains(c))
        }
        _ => after,
    };
    let name = named[..named.len() - after.len()].trim_end_matches(['-', '/']);
    let (arguments, length) = arguments(after, closer);
    let is_call = arguments.starts_with('(');
    let (spelling, role, name) = match (spelling, name.strip_prefix("end")) {
        (Spelling::Container, _) if name.is_empty() && arguments.trim().is_empty() => {
            (spelling, Role::End, name)
        }
        (Spelling::Container, _) => (spelling, Role::Start, name),
        _ if name.is_empty() => return None,
        (Spelling::Zola, _) if is_call => (spelling, Role::Single, name),
        (Spelling::Zola, _) => return None,
        (Spelling::Liquid, Some("")) => (Spelling::Zola, Role::End, name),
        (Spelling::Liquid, _) if is_call => (Spelling::Zola, Role::Start, name),
        (Spelling::Liquid, Some(name)) => (spelling, Role::End, name.trim_start_matches('_')),
        _ if inside.starts_with('/') => (spelling, Role::End, name),
        _ if arguments.trim_end().ends_with('/') => (spelling, Role::Single, name),
        _ => (spelling, Role::Start, name),
    };
    Some(Mark {
        spelling,
        role,
        name,
        arguments,
        range: at..text.len() - after.len() + length,
    })
}

/// The text up to `closer`, and its length with that. The search ends at the next tag outside
/// quotes, which keeps all searches together linear.
fn arguments<'a>(text: &'a str, closer: &str) -> (&'a str, usize) {
    let bytes = text.as_bytes();
    let (mut quote, mut braces, mut first_closer) = (None, 0usize, None);
    let mut stop = text.len();
    for (at, &byte) in bytes.iter().enumerate() {
        let closes = bytes[at..].starts_with(closer.as_bytes());
        if closes {
            first_closer.get_or_insert(at);
        }
        match (quote, byte) {
            _ if closes && (closer == "\n" || (quote.is_none() && braces == 0)) => {
                return (&text[..at], at + closer.trim().len());
            }
            (Some(opener), _) if opener == byte => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'<') if closer == ">" => {
                stop = at;
                break;
            }
            (None, b'{') if closer == ">" => braces += 1,
            (None, b'}') if closer == ">" => braces = braces.saturating_sub(1),
            (None, b'{') if closer != "\n" && matches!(bytes.get(at + 1), Some(b'{' | b'%')) => {
                stop = at;
                break;
            }
            _ => {}
        }
    }
    // A stray quote or brace has hidden the closer, or there is none.
    match first_closer {
        Some(at) => (&text[..at], at + closer.len()),
        None => (&text[..stop], stop),
    }
}
