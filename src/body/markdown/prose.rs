//! Rewrites what other dialects of Markdown add, wherever it is not code.

use std::borrow::Cow;

use super::code_ranges::CodeRanges;
use crate::site::conventions::Dialect;
use crate::syntax::xml;

/// Given the text before a trigger and the text from it on: how much of each to remove, and what to put there.
type Rule = fn(&str, &str) -> Option<(usize, usize, String)>;

/// No construct here is longer, which keeps a text full of openers linear.
const REACH: usize = 2048;

const BLOCKS: [&str; 10] = [
    "blockquote",
    "center",
    "details",
    "div",
    "figure",
    "iframe",
    "p",
    "section",
    "summary",
    "table",
];

pub(super) fn rewrite<'t>(dialect: &Dialect, text: &'t str) -> Cow<'t, str> {
    let rules: [(bool, &str, Rule); 15] = [
        (dialect.attribute_lists, "{:", attribute_list),
        (dialect.attribute_lists, "markdown=", markdown_attribute),
        (dialect.predates_commonmark, ">\n", markdown_after_html),
        (dialect.predates_commonmark, "](", address_with_spaces),
        (dialect.predates_commonmark, "*[", abbreviation),
        (dialect.loose_tables, "-+-", table_rule),
        (dialect.loose_tables, "|", table_without_head),
        (dialect.mdx, ">\n", markdown_in_element),
        (dialect.math, "$$\n", math_block),
        (dialect.math, "$", dollar_before_code),
        (dialect.toc_marker, "[TOC]", |before, rest| {
            is_whole_line(before, rest, 5).then(|| (0, 5, String::new()))
        }),
        (dialect.block_attributes, "\n{", block_attributes),
        (dialect.containers, ":::", admonition),
        (dialect.math, "\\(", |_, rest| math(rest, "\\)", "$")),
        (dialect.math, "\\[", |before, rest| {
            math(rest, "\\]", "$$").filter(|(_, length, _)| is_whole_line(before, rest, *length))
        }),
    ];
    let mut text = Cow::from(text);
    for (_, trigger, rule) in rules.into_iter().filter(|(applies, ..)| *applies) {
        if let Some(rewritten) = apply(&text, trigger, rule) {
            text = rewritten.into();
        }
    }
    text
}

fn apply(text: &str, trigger: &str, rule: Rule) -> Option<String> {
    let (mut out, mut done, mut code) = (String::new(), 0, None);
    for at in memchr::memmem::find_iter(text.as_bytes(), trigger) {
        let near = (
            &text[text.floor_char_boundary(at.saturating_sub(REACH))..at],
            &text[at..text.floor_char_boundary(at + REACH)],
        );
        let Some((back, length, replacement)) =
            rule(near.0, near.1).filter(|(back, ..)| at - back >= done)
        else {
            continue;
        };
        if !code
            .get_or_insert_with(|| CodeRanges::of(text))
            .contains(at + trigger.len() - 1)
        {
            out.extend([&text[done..at - back], &replacement]);
            done = at + length;
        }
    }
    (done > 0).then(|| out + &text[done..])
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or("")
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or("")
}

fn is_whole_line(before: &str, rest: &str, length: usize) -> bool {
    let starts_line = before.trim_end_matches([' ', '\t', '>']);
    (starts_line.is_empty() || starts_line.ends_with('\n'))
        && first_line(&rest[length..]).trim().is_empty()
}

/// kramdown's `{: .class}`, `{:toc}` and `{::options /}`. Rust's `{:?}` in prose is none of them.
fn attribute_list(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let length = memchr::memchr2(b'}', b'\n', rest.as_bytes())
        .filter(|&end| rest.as_bytes()[end] == b'}')?
        + 1;
    let list = rest[2..length - 1].trim();
    if list.starts_with(":comment") && !list.ends_with('/') {
        let end = ["{:/comment}", "{:/}"]
            .into_iter()
            .find_map(|closer| Some(rest.find(closer)? + closer.len()))?;
        return Some((0, end, String::new()));
    }
    let is_named = list.strip_prefix(['.', '#']).is_some_and(|name| {
        (name.len() > 1 || rest.starts_with("{: ")) && name.starts_with(char::is_alphabetic)
    });
    let is_known =
        is_named || list.contains("=\"") || list.contains("='") || list.starts_with([':', '/']);
    if !is_whole_line(before, rest, length) {
        // A heading's id is the one attribute that links depend on.
        let id = list
            .split_whitespace()
            .find(|word| word.starts_with('#'))
            .filter(|_| last_line(before).starts_with('#'));
        let is_attached = !before.ends_with(char::is_whitespace)
            && !list.is_empty()
            && before.ends_with([')', ']', '*', '_', '`']);
        return (is_known || is_attached).then(|| {
            (
                0,
                length,
                id.map(|id| format!("{{{id}}}")).unwrap_or_default(),
            )
        });
    }
    // The list item above `{:toc}` only stands in for the table of contents.
    let item = last_line(before.trim_end());
    let is_placeholder = list == "toc"
        && (item.trim_start().starts_with(['*', '-', '+']) || item.trim_start().starts_with("1."));
    let back = if is_placeholder {
        item.len() + before.len() - before.trim_end().len()
    } else {
        0
    };
    (is_known || list.starts_with(char::is_alphabetic)).then(|| (back, length, String::new()))
}

/// Hugo's `{.class}` on the line below a block.
fn block_attributes(_: &str, rest: &str) -> Option<(usize, usize, String)> {
    let line = first_line(&rest[1..]);
    let list = line.trim_end().strip_prefix('{')?.strip_suffix('}')?.trim();
    (list.starts_with(['.', '#']) || list.starts_with("class="))
        .then(|| (0, line.len() + 1, String::new()))
}

/// With `markdown="1"` kramdown reads Markdown inside a block of HTML. CommonMark needs a blank line for that.
fn markdown_attribute(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let is_on = ["1", "block"].iter().any(|value| {
        rest["markdown=".len()..]
            .trim_start_matches(['"', '\''])
            .starts_with(value)
    });
    let length = rest.find('>')? + 1;
    let indent = last_line(before)
        .split('<')
        .next()
        .filter(|start| start.trim().is_empty())?;
    is_on.then(|| {
        (
            0,
            length,
            format!(
                "{}\n\n{}",
                &rest[..length],
                if rest[length..].starts_with('\n') {
                    ""
                } else {
                    indent
                }
            ),
        )
    })
}

/// `:::tip Title` … `:::`.
fn admonition(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (line, indent) = (first_line(rest), last_line(before));
    let opener = Some(line.trim_start_matches(':').trim()).filter(|_| indent.trim().is_empty())?;
    let (kind, title) = opener.split_at(
        opener
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(opener.len()),
    );
    let title = title.trim().trim_start_matches('[').trim_end_matches(']');
    let replacement = match (kind.get(..1), title) {
        (None, _) => format!("\n{indent}</blockquote>\n"),
        (Some(initial), "") => format!(
            "<blockquote>\n\n{indent}**{}{}**\n",
            initial.to_uppercase(),
            &kind[1..]
        ),
        (_, title) => format!(
            "<blockquote>\n\n{indent}<strong>{}</strong>\n",
            xml::escaped(title)
        ),
    };
    Some((0, line.len(), replacement))
}

/// TeX's own delimiters become the dollars that the Markdown parser knows.
fn math(rest: &str, closer: &str, dollars: &str) -> Option<(usize, usize, String)> {
    let end = memchr::memmem::find(rest.as_bytes(), closer.as_bytes()).filter(|&end| end > 2)?;
    let tex = rest[2..end].trim();
    (!tex.contains("\n\n") && !tex.contains('$') && !tex.ends_with('\\'))
        .then(|| (0, end + closer.len(), format!("{dollars}{tex}{dollars}")))
}

/// The name of the tag that `line` starts with, with a slash before it if it is an end tag.
fn leading_tag(line: &str) -> Option<&str> {
    line.strip_prefix('<')?
        .split([' ', '>'])
        .next()
        .map(|name| name.trim_end_matches('/'))
}

/// Before CommonMark a block of HTML ended with its element, and not at the next blank line.
fn markdown_after_html(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let line = last_line(before);
    let (name, above) = (leading_tag(line)?, &before[..before.len() - line.len()]);
    let opens_block = above.trim().is_empty() || above.ends_with("\n\n");
    let is_over = match name.strip_prefix('/') {
        Some(name) => BLOCKS.contains(&name),
        None if matches!(name, "img" | "br" | "hr") => opens_block && !line.contains('>'),
        None => opens_block && BLOCKS.contains(&name) && line.ends_with(&format!("</{name}")),
    };
    (is_over && rest[2..].starts_with(|c: char| c != '<' && !c.is_whitespace()))
        .then(|| (0, 2, ">\n\n".into()))
}

/// In MDX the lines inside an element are Markdown, however they are indented.
fn markdown_in_element(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (line, next) = (last_line(before), first_line(&rest[2..]));
    leading_tag(line.trim_start())
        .filter(|name| BLOCKS.contains(&name.trim_start_matches('/')) && *name != "p")?;
    let (indent, text) = next.split_at(next.len() - next.trim_start().len());
    let kept = if indent.len() < 4 {
        indent
    } else {
        &line[..line.len() - line.trim_start().len()]
    };
    text.starts_with(|c| c != '<')
        .then(|| (0, 2 + indent.len(), format!(">\n\n{kept}")))
}

/// `[text](my file.pdf)`, which CommonMark takes only in angle brackets.
fn address_with_spaces(_: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (address, _) = first_line(&rest[2..]).split_once(')')?;
    let has_extension = address
        .trim_end()
        .rsplit_once('.')
        .is_some_and(|(_, extension)| {
            (2..=4).contains(&extension.len()) && extension.chars().all(char::is_alphanumeric)
        });
    let is_path = has_extension
        && address.trim().contains(' ')
        && !address.contains(['"', '\'', '<', '>', '(', '[']);
    is_path.then(|| (0, address.len() + 2, format!("](<{}>", address.trim())))
}

/// `*[HTML]: Hypertext Markup Language` only gives that word a tooltip.
fn abbreviation(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let line = first_line(rest);
    let is_definition = last_line(before).is_empty() && line.split_once(']')?.1.starts_with(':');
    is_definition.then(|| (0, line.len(), String::new()))
}

/// kramdown also has `+` between the columns of a table's rule.
fn table_rule(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (start, end) = (last_line(before), first_line(rest));
    let is_rule = start.starts_with('|')
        && start
            .chars()
            .chain(end.chars())
            .all(|c| "|-+: ".contains(c));
    is_rule.then(|| {
        (
            start.len(),
            end.len(),
            [start, end].concat().replace('+', "|"),
        )
    })
}

/// kramdown needs no head above a table's rows. It gets an empty one, which is not written.
fn table_without_head(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let starts_block = before.ends_with("\n\n") || matches!(before, "" | "\n");
    let is_open = |name| before.rfind(&format!("<{name}")) > before.rfind(&format!("</{name}"));
    if !starts_block
        || ["pre", "textarea", "script", "style"]
            .into_iter()
            .any(is_open)
    {
        return None;
    }
    // A row that is out of sight might have more cells than the head, and would lose them.
    let rows = rest
        .split_once("\n\n")
        .map(|(rows, _)| rows)
        .or((rest.len() + 4 < REACH).then_some(rest))?;
    // CommonMark would split a row inside a code span, too.
    let splits_code = |line: &str| {
        line.split('|')
            .any(|cell| cell.matches('`').count() % 2 == 1)
    };
    let is_row = |line: &str| {
        line.starts_with('|') && !line.chars().all(|c| "|-+=: \t".contains(c)) && !splits_code(line)
    };
    let cells = |line: &str| line.trim_end().trim_end_matches('|').matches('|').count();
    let columns = rows
        .lines()
        .map(cells)
        .max()
        .filter(|_| rows.lines().all(is_row))?;
    Some((
        0,
        1,
        format!("|{}\n|{}\n|", " |".repeat(columns), "-|".repeat(columns)),
    ))
}

/// A line of a formula that starts with `+` or is only `=` would begin a list or end a heading.
fn math_block(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (tex, _) = rest[2..]
        .split_once("$$")
        .filter(|_| last_line(before).trim().is_empty())?;
    let is_one_line = !tex.contains("\n\n") && !tex.contains('%');
    is_one_line.then(|| (0, tex.len() + 4, format!("$${}$$", tex.replace('\n', " "))))
}

/// The parser would pair a dollar in prose with one in a code span that follows.
fn dollar_before_code(before: &str, rest: &str) -> Option<(usize, usize, String)> {
    let (between, _) = first_line(&rest[1..]).split_once('$')?;
    let enters_code = !between.starts_with('`') && between.matches('`').count() % 2 == 1;
    let opens =
        || !before.ends_with('\\') && last_line(before).matches('$').count().is_multiple_of(2);
    (enters_code && opens()).then(|| (0, 1, "\\$".into()))
}
