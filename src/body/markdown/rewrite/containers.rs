//! `:::` containers and `!!!` admonitions. Each becomes a block quote with its title in bold,
//! since readers drop the classes by which a site would style it.

use super::attributes;
use super::lines::{Fences, first_line, indent_of, is_blank, push_dedented};
use super::rule::{Edit, Near};
use crate::body::markdown::code_ranges::CodeRanges;
use crate::body::markdown::held::{Held, Holder};

/// The kinds that make `!!! note A title` an admonition even without quotes around the title.
const KINDS: [&str; 16] = [
    "abstract",
    "attention",
    "bug",
    "caution",
    "danger",
    "error",
    "example",
    "failure",
    "hint",
    "important",
    "info",
    "note",
    "question",
    "success",
    "tip",
    "warning",
];

/// The lines that open a box. Each starts with `margin`, and the last has its line break.
fn opening(margin: &str, title: &str, holder: &mut Holder) -> String {
    let start = holder.block(Held::Html("<blockquote>".into()));
    match title.trim() {
        "" => format!("{margin}{start}\n"),
        title => format!("{margin}{start}\n{margin}<strong>{title}</strong>\n{margin}\n"),
    }
}

fn closing(margin: &str, holder: &mut Holder) -> String {
    let end = holder.block(Held::Html("</blockquote>".into()));
    format!("{margin}\n{margin}{end}\n")
}

fn capitalized(kind: &str) -> String {
    let mut letters = kind.chars();
    let initial = letters.next().into_iter().flat_map(char::to_uppercase);
    initial.chain(letters).collect()
}

fn split_kind(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
    let (kind, rest) = text.split_at(end.unwrap_or(text.len()));
    (kind, rest.trim())
}

/// A line of colons that closes a container, or opens one as in `:::tip Title`, `:::tip[Title]`
/// and `::: {.callout-tip title="Title"}`.
pub(super) fn colon_fence(near: Near<'_>, holder: &mut Holder) -> Option<Edit> {
    let line = first_line(near.rest);
    let opener = line.trim_start_matches(':').trim();
    let margin = near.margin()?;
    let lines = if opener.is_empty() {
        closing(margin, holder)
    } else if let Some(whole) = opener
        .strip_suffix(":::")
        .map(|all| all.trim_end_matches(':'))
        && let (kind, text) = split_kind(whole.trim())
        && !kind.is_empty()
        && !text.is_empty()
    {
        let start = opening(margin, &capitalized(kind), holder);
        format!("{start}{margin}{text}\n{}", closing(margin, holder))
    } else {
        opening(
            margin,
            &container_title(opener.trim_end_matches(':')),
            holder,
        )
    };
    let edit = Edit::replace(line.len(), lines.strip_suffix('\n')?);
    Some(edit.reaching_back(margin.len()))
}

fn container_title(opener: &str) -> String {
    let (kind, rest) = split_kind(opener.trim());
    let braces = rest
        .strip_suffix('}')
        .and_then(|rest| rest.rsplit_once('{'));
    let listed = braces.and_then(|(words, list)| Some((words.trim(), attributes::parse(list)?)));
    let (words, attributes) = listed.unwrap_or((rest, Vec::new()));
    let bracketed = words.strip_prefix('[').and_then(|s| s.strip_suffix(']'));
    if !words.is_empty() {
        return bracketed.unwrap_or(words).to_owned();
    }
    let title = attributes.iter().find(|(name, _)| *name == "title");
    let callout = attributes
        .iter()
        .find_map(|(_, class)| class.strip_prefix("callout-"));
    match title {
        Some((_, title)) => (*title).to_owned(),
        None => capitalized(callout.unwrap_or(kind)),
    }
}

/// An admonition whose end has not come yet.
struct Open {
    /// How far its first line is indented in the post.
    indent: usize,
    /// How many columns its lines lose. That is known at the first of them.
    dedent: Option<usize>,
}

/// `!!! note "Title"` with the indented lines below it, or else with the lines up to a blank one.
pub(super) fn admonitions(text: &str, folds_and_tabs: bool, holder: &mut Holder) -> Option<String> {
    let marks: &[&str] = if folds_and_tabs {
        &["!!!", "???", "=== \""]
    } else {
        &["!!!"]
    };
    let occurs = |mark: &&str| memchr::memmem::find(text.as_bytes(), mark.as_bytes()).is_some();
    if !marks.iter().any(occurs) {
        return None;
    }
    let mut scanner = Admonitions {
        holder,
        out: String::with_capacity(text.len()),
        open: Vec::new(),
        dedent: 0,
    };
    let (mut fences, mut code, mut has_any) = (Fences::default(), None, false);
    let (mut offset, mut follows_blank) = (0, false);
    for line in text.split_inclusive('\n') {
        let (words, indent) = (line.trim(), indent_of(line));
        offset += line.len();
        if !words.is_empty() && !fences.is_open() {
            scanner.enter_line(indent, follows_blank);
        }
        follows_blank = is_blank(line);
        let has_mark = !fences.is_code(line) && marks.iter().any(|mark| words.starts_with(mark));
        // Outside an admonition, only the parser can tell indented code from a list's item.
        let is_opener = has_mark && {
            let is_deep = indent >= 4 && scanner.open.is_empty();
            !is_deep || !(code.get_or_insert_with(|| CodeRanges::of(text))).contains(offset - 2)
        };
        if is_opener && let Some(title) = admonition_title(words) {
            has_any = true;
            scanner.start(indent, &title);
        } else if is_opener && has_any && words == "!!!" {
            scanner.end_innermost();
        } else {
            push_dedented(&mut scanner.out, line, scanner.dedent);
        }
    }
    while !scanner.open.is_empty() {
        scanner.end_innermost();
    }
    has_any.then_some(scanner.out)
}

struct Admonitions<'h> {
    holder: &'h mut Holder,
    out: String,
    open: Vec<Open>,
    /// The columns that a line loses to all the open ones.
    dedent: usize,
}

impl Admonitions<'_> {
    /// Ends the admonitions that a line with this indentation lies outside of.
    fn enter_line(&mut self, indent: usize, follows_blank: bool) {
        while let Some(innermost) = self.open.last_mut() {
            let depth = indent.saturating_sub(innermost.indent);
            let is_inside = match innermost.dedent {
                None | Some(0) => depth > 0 || !follows_blank,
                Some(_) => depth > 0,
            };
            if is_inside {
                if innermost.dedent.is_none() {
                    self.dedent += *innermost.dedent.insert(depth.min(4));
                }
                return;
            }
            self.end_innermost();
        }
    }

    fn margin(&self, indent: usize) -> String {
        " ".repeat(indent.saturating_sub(self.dedent))
    }

    fn start(&mut self, indent: usize, title: &str) {
        let margin = self.margin(indent);
        self.out.push('\n');
        self.out.push_str(&opening(&margin, title, self.holder));
        let dedent = None;
        self.open.push(Open { indent, dedent });
    }

    fn end_innermost(&mut self) {
        if let Some(Open { indent, dedent }) = self.open.pop() {
            self.dedent -= dedent.unwrap_or(0);
            let margin = self.margin(indent);
            self.out.push_str(&closing(&margin, self.holder));
        }
    }
}

/// The title of the admonition that `line` opens. An exclamation such as `!!! so good` opens none.
fn admonition_title(line: &str) -> Option<String> {
    let (kind, rest) = split_kind(line[3..].trim_start_matches(['+', '-']).trim_start());
    let is_named = kind.starts_with(|c: char| c.is_ascii_alphabetic());
    let quoted = rest.strip_suffix('"').and_then(|rest| rest.split_once('"'));
    match quoted {
        Some((_, title)) if is_named || line.starts_with('=') => Some(title.to_owned()),
        None if is_named && matches!(rest, "" | "inline" | "inline end") => Some(capitalized(kind)),
        None if KINDS.iter().any(|known| kind.eq_ignore_ascii_case(known)) => Some(rest.to_owned()),
        _ => None,
    }
}
