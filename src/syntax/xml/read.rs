//! Reads XML from anywhere. No external entity is fetched, and every cost is bounded first.

use encoding_rs::{Encoding, UTF_8};
use roxmltree::{Document, Node, ParsingOptions};

use crate::diagnostic::limits;
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::syntax::source::{self, Source};

/// Enough for the XML declaration.
const HEAD_BYTES: usize = 200;

/// Decodes by byte-order mark, else by the declared encoding (XML 1.0 section 4.3.3).
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
    if bytes.len() > limits::FEED_BYTES {
        return Err(over_limit(format!(
            "is larger than {}",
            limits::size(limits::FEED_BYTES)
        ))
        .in_file(name));
    }
    let source = |text| {
        let mut text = source::with_unix_line_ends(text);
        // The parser knows the declaration only by a space after its name.
        if text.starts_with("<?xml\n") || text.starts_with("<?xml\t") {
            text.insert("<?xml".len(), ' ');
        }
        Source::new(name, text)
    };
    if let Some(text) = source::utf32(bytes) {
        return Ok(source(text));
    }
    let fault = |message: String| {
        Diagnostic::error("encoding", message)
            .with_help("save the file as UTF-8, and declare that")
            .citing("XML 1.0 section 4.3.3")
    };
    let marked = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or_else(|| source::unmarked_utf16(bytes));
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let encoding = match (marked, declared(&head, "encoding")) {
        (Some(encoding), _) => encoding,
        (None, None) => UTF_8,
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        (None, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => encoding.output_encoding(),
            None => {
                return Err(Source::new(name, head.to_string()).place(
                    fault(format!("the encoding {} is unknown", quoted(label))),
                    0,
                ));
            }
        },
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    let source = source(text.into_owned());
    if damaged {
        let at = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(source.place(
            fault(format!("these bytes are not {}", encoding.name())),
            at,
        ));
    }
    Ok(source)
}

/// As [`decode`], but UTF-8 is not copied, and keeps its line ends.
pub(crate) fn decode_in_place(name: &str, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let is_plain = bytes.len() <= limits::FEED_BYTES
        && Encoding::for_bom(&bytes).is_none()
        && source::unmarked_utf16(&bytes).is_none()
        && declared(&head, "encoding").is_none_or(|label| label.eq_ignore_ascii_case("utf-8"));
    if !is_plain {
        return decode(name, &bytes);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok(Source::new(name, text)),
        Err(error) => decode(name, error.as_bytes()),
    }
}

/// A value in the XML declaration.
pub(super) fn declared<'t>(head: &'t str, name: &str) -> Option<&'t str> {
    let declaration = head
        .trim_start()
        .strip_prefix("<?xml")?
        .strip_prefix(char::is_whitespace)?
        .split("?>")
        .next()?;
    declaration.split_once(name)?.1.split(['"', '\'']).nth(1)
}

fn likely_mend(ill_formed: &str) -> &'static str {
    let start = ill_formed
        .trim_start()
        .chars()
        .take(16)
        .collect::<String>()
        .to_ascii_lowercase();
    if start.is_empty() {
        "the document is empty; save it again"
    } else if start.starts_with("<!doctype html") || start.starts_with("<html") {
        "this is a web page and not a feed; check the address that it came from"
    } else if ill_formed.contains("\n<<<<<<< ") {
        "it has git's conflict markers; if atomgen wrote it, run `atomgen build`"
    } else {
        "close every tag, and write & and < in text as &amp; and &lt;"
    }
}

pub(super) fn not_well_formed(source: &Source, cause: &str, offset: usize) -> Diagnostic {
    let message = format!("this is not well-formed XML: {cause}");
    let fault = Diagnostic::error("not-well-formed", message).with_help(likely_mend(&source.text));
    let offset = offset.min(source.text.trim_end().len());
    source.place(fault.citing("RFC 4287 section 2"), offset)
}

pub(crate) fn parse(source: &Source) -> Result<Document<'_>, Diagnostic> {
    check_cost(&source.text).map_err(|(what, offset)| source.place(over_limit(what), offset))?;
    let nodes_limit = u32::try_from(limits::XML_NODES).unwrap_or(u32::MAX);
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(&source.text, options).map_err(|error| {
        let cause = error
            .to_string()
            .replace(&format!(" at {}", error.pos()), "");
        let offset = match error {
            roxmltree::Error::NodesLimitReached => {
                return over_limit(too_many_nodes()).in_file(&source.name);
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                source.text.trim_end().len()
            }
            _ => source.offset_of(error.pos().row as usize, error.pos().col as usize),
        };
        not_well_formed(source, &cause, offset)
    })?;
    // Entities can add levels that the scan of the text does not see.
    let mut leaves = document
        .descendants()
        .filter(|node| node.is_element() && node.first_element_child().is_none());
    match leaves.find(|leaf| leaf.ancestors().nth(limits::XML_DEPTH + 1).is_some()) {
        Some(leaf) => Err(source.place(over_limit(too_deep()), leaf.range().start)),
        None => Ok(document),
    }
}

pub(super) fn over_limit(what: String) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("this document {what}"))
        .with_help("split or simplify it; docs/limits.md lists the limits")
}

pub(super) fn too_deep() -> String {
    format!("nests elements more than {} deep", limits::XML_DEPTH)
}

pub(super) fn too_many_nodes() -> String {
    format!(
        "has more than {} elements, texts and attributes",
        limits::XML_NODES
    )
}

/// Refuses, in one pass, what would make the parser slow or large.
fn check_cost(text: &str) -> Result<(), (String, usize)> {
    if entity_expansion_bound(text) > limits::ENTITY_BYTES {
        let what = format!(
            "has entities that may expand to more than {}",
            limits::size(limits::ENTITY_BYTES)
        );
        return Err((what, text.find("<!ENTITY").unwrap_or(0)));
    }
    // The parser sets memory aside for each of these characters, wherever it stands.
    if [b'<', b'=']
        .into_iter()
        .any(|byte| memchr::memchr_iter(byte, text.as_bytes()).count() > limits::XML_NODES)
    {
        return Err((too_many_nodes(), 0));
    }
    let (mut nodes, mut next) = (0, 0);
    // For each open element, the namespaces declared on it and above it.
    let mut open: Vec<usize> = Vec::new();
    while let Some(start) = text[next..].find('<').map(|found| next + found) {
        let rest = &text[start..];
        let unparsed = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .into_iter()
            .find(|(opener, _)| rest.starts_with(opener));
        next = start + unparsed.map_or(1, |(_, closer)| rest.find(closer).unwrap_or(rest.len()));
        if rest.starts_with("</") {
            open.pop();
        } else if !rest.starts_with("<!") && unparsed.is_none() {
            let (tag, attributes) = start_tag(rest);
            let declared = tag.matches("xmlns").count();
            let in_scope = open.last().unwrap_or(&0) + declared;
            // The parser copies the namespaces in scope for each element that adds one.
            nodes += 1 + attributes + if declared > 0 { in_scope } else { 0 };
            if attributes > limits::ATTRIBUTES || in_scope > 2 * limits::ATTRIBUTES {
                return Err((
                    format!(
                        "has an element with more than {} attributes or namespaces",
                        limits::ATTRIBUTES
                    ),
                    start,
                ));
            } else if nodes > limits::XML_NODES {
                return Err((too_many_nodes(), start));
            } else if open.len() == limits::XML_DEPTH {
                return Err((too_deep(), start));
            } else if !tag.ends_with('/') {
                open.push(in_scope);
            }
        }
    }
    Ok(())
}

/// The tag that `text` starts with, up to its `>`, and the number of its attributes.
pub(super) fn start_tag(text: &str) -> (&str, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'>') | (_, b'<') => return (&text[..at], attributes),
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (Some(opener), _) if opener == byte => quote = None,
            _ => {}
        }
    }
    (text, attributes)
}

/// An upper bound: every reference is taken to name the longest entity.
fn entity_expansion_bound(text: &str) -> usize {
    let references = |text: &str| {
        let predefined = |rest: &str| {
            ["#", "amp;", "lt;", "gt;", "quot;", "apos;"]
                .iter()
                .any(|name| rest.starts_with(name))
        };
        text.split('&')
            .skip(1)
            .filter(|rest| !predefined(rest))
            .count()
    };
    let (mut longest, mut nested, mut rest) = (0, false, text);
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(start) = declaration.find(['"', '\'']) else {
            break;
        };
        let value = declaration[start + 1..]
            .split(&declaration[start..=start])
            .next()
            .unwrap_or("");
        longest = longest.max(value.len());
        nested |= references(value) > 0;
        // Another declaration may hide inside what looks like this one's value, as in a comment.
        rest = if value.len() > limits::ENTITY_BYTES {
            ""
        } else {
            &declaration[start + 1..]
        };
    }
    // roxmltree follows at most 255 references within one reference.
    if longest == 0 {
        0
    } else {
        longest
            .saturating_mul(if nested { 256 } else { 1 })
            .saturating_mul(references(text))
    }
}

/// The child elements with this namespace (empty for none) and local name.
pub(crate) fn children<'a, 'input>(
    parent: Node<'a, 'input>,
    namespace: &'a str,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    parent.children().filter(move |node| {
        node.is_element()
            && node.tag_name().name() == name
            && node.tag_name().namespace().unwrap_or("") == namespace
    })
}

pub(crate) fn child<'a, 'input>(
    parent: Node<'a, 'input>,
    namespace: &'a str,
    name: &'a str,
) -> Option<Node<'a, 'input>> {
    children(parent, namespace, name).next()
}

/// All the text within an element, which comments and child elements may interrupt.
pub(crate) fn text_of(element: Node<'_, '_>) -> String {
    element
        .descendants()
        .filter(Node::is_text)
        .filter_map(|node| node.text())
        .collect()
}
