//! Puts what a tag gives into the Markdown around it, so that neither is read otherwise.

use crate::syntax::iri::SiteUrl;

/// Where a tag stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Text,
    /// At the start of a link's address.
    LinkAddress,
    /// Further on in it, or in the address of a picture.
    Address,
    /// Anywhere else within a tag of HTML.
    Markup,
}

/// The end of the text so far. Looking no further back keeps the work linear.
fn tail(out: &str) -> &str {
    &out[out.floor_char_boundary(out.len().saturating_sub(500))..]
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

pub(super) fn position(out: &str) -> Position {
    let tail = tail(out);
    if let Some((text, address)) = tail.rsplit_once("](")
        && !address.contains([')', ' ', '\n'])
    {
        let is_picture = text
            .rsplit_once('[')
            .is_some_and(|(before, _)| before.ends_with('!'));
        return if address.is_empty() && !is_picture {
            Position::LinkAddress
        } else {
            Position::Address
        };
    }
    let line = last_line(tail).trim();
    if line.starts_with('[') && !line.starts_with("[^") && line.ends_with("]:") {
        return Position::LinkAddress;
    }
    let open_tag = tail.rsplit_once('<').map(|(_, tag)| tag).filter(|tag| {
        tag.starts_with(|c: char| c.is_ascii_alphabetic())
            && !tag.contains('>')
            && !tag.contains("\n\n")
    });
    let Some(tag) = open_tag else {
        return Position::Text;
    };
    let attribute = tag.rsplit(char::is_whitespace).next().unwrap_or(tag);
    match attribute.split_once('=') {
        Some(("href", "\"" | "'" | "")) => Position::LinkAddress,
        Some(("href" | "src" | "srcset" | "poster" | "data-src", _)) => Position::Address,
        _ => Position::Markup,
    }
}

/// The blanks before a tag that starts its line.
fn margin(out: &str) -> Option<&str> {
    Some(last_line(tail(out))).filter(|line| line.trim().is_empty())
}

/// Whether a tag starts its line right below a line of HTML, which a blank line would end.
pub(super) fn is_within_html(out: &str) -> bool {
    let above = margin(out).and_then(|margin| out[..out.len() - margin.len()].strip_suffix('\n'));
    above.is_some_and(|above| last_line(tail(above)).trim_start().starts_with('<'))
}

/// Whether a tag starts a paragraph, and one that is in no list or quote.
pub(super) fn starts_paragraph(out: &str) -> bool {
    matches!(out, "" | "\n") || out.ends_with("\n\n")
}

/// Appends what a dropped block encloses. Its lines lose the indentation that only the block
/// explains, which Markdown would take for code.
pub(super) fn push_enclosed(out: &mut String, inner: &str) {
    let lines = inner.trim_start_matches([' ', '\t']).strip_prefix('\n');
    let (Some(margin), Some(lines)) = (margin(out).map(str::to_owned), lines) else {
        return out.push_str(inner);
    };
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let filled = lines.lines().filter(|line| !line.trim().is_empty());
    let common = filled.map(indent).min().unwrap_or(0);
    // Within HTML the lines of the two tags go. In prose they stay blank, and set the text apart.
    let is_within_html = is_within_html(out);
    let lines = if is_within_html {
        lines.trim_end().trim_start_matches('\n')
    } else {
        lines
    };
    for (index, line) in lines.split('\n').enumerate() {
        let line = &line[indent(line).min(common)..];
        if index > 0 || !is_within_html {
            out.extend(["\n", &margin[..margin.len().min(common)]]);
        }
        out.push_str(line);
    }
}

/// Posts put the base path before tags and filters that add it themselves.
pub(super) fn push_with_one_base(out: &mut String, text: &str, url: &SiteUrl) {
    let base = url.base_path();
    if !base.is_empty() && url.strip_base(text).is_some() {
        let before = out.strip_suffix('/').unwrap_or(out).strip_suffix(base);
        out.truncate(before.map_or(out.len(), str::len));
    }
    out.push_str(text);
}

/// A post may already have written the host, the base path or a slash before an address.
pub(super) fn push_address(out: &mut String, address: &str, url: &SiteUrl) {
    let path = address
        .strip_prefix(url.origin())
        .filter(|path| path.starts_with('/'));
    if path.is_some() && out.ends_with('/') {
        out.pop();
    }
    let address = path.unwrap_or(address);
    let address = address
        .replace('(', "%28")
        .replace(')', "%29")
        .replace(' ', "%20");
    push_with_one_base(out, &address, url);
}
