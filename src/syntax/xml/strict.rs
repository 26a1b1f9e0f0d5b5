//! The faults of form that reading forgives, and that a strict parser does not.

use roxmltree::Node;

use super::read::{declared, start_tag};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::source::{self, Source};

/// The first fault in the XML declaration of `source`, which was decoded from `bytes`.
pub(crate) fn check_declaration(source: &Source, bytes: &[u8]) -> Result<(), Diagnostic> {
    let refuse = |code, name: &str, value: &str, help: &str, section| {
        let fault = Diagnostic::error(
            code,
            format!("this document cannot have the {name} {}", quoted(value)),
        );
        Err(source.place(
            fault.with_help(help).citing(section),
            source.text.find(name).unwrap_or(0),
        ))
    };
    let is_version = |text: &&str| {
        text.strip_prefix("1.").is_some_and(|minor| {
            !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    if let Some(version) = declared(&source.text, "version").filter(|text| !is_version(text)) {
        return refuse(
            "not-well-formed",
            "version",
            version,
            "write version=\"1.0\"",
            "XML 1.0 section 2.8",
        );
    }
    if let Some(label) =
        declared(&source.text, "encoding").filter(|label| !can_describe(label, bytes))
    {
        let help = "save the file as UTF-8, and declare that";
        return refuse("encoding", "encoding", label, help, "XML 1.0 section 4.3.3");
    }
    match declared(&source.text, "standalone") {
        None | Some("yes" | "no") => Ok(()),
        Some(other) => refuse(
            "not-well-formed",
            "standalone",
            other,
            "write yes or no",
            "XML 1.0 section 2.9",
        ),
    }
}

/// Decoding follows a byte-order mark over the label, and reads ASCII as Windows-1252.
fn can_describe(label: &str, bytes: &[u8]) -> bool {
    let label = label.to_ascii_lowercase();
    let has_wide_units = bytes.starts_with(b"\xff\xfe")
        || bytes.starts_with(b"\xfe\xff")
        || bytes.starts_with(b"\0\0")
        || source::unmarked_utf16(bytes).is_some();
    let names_wide_units = [
        "utf-16",
        "utf16",
        "utf-32",
        "utf32",
        "ucs-",
        "iso-10646",
        "unicode",
        "csunicode",
    ]
    .iter()
    .any(|start| label.starts_with(start))
        && !label.ends_with('8');
    let without_mark = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    has_wide_units == names_wide_units && (!label.ends_with("ascii") || without_mark.is_ascii())
}

/// The first `xmlns:prefix=""`, which only XML 1.1 allows, and its element's offset.
pub(crate) fn find_emptied_prefix(root: Node<'_, '_>) -> Option<(Diagnostic, usize)> {
    let text = root.document().input_text();
    let declares = |element: &Node<'_, '_>| {
        element.is_element()
            && text
                .get(element.range())
                .is_some_and(|all| start_tag(all).0.contains("xmlns:"))
    };
    root.descendants().filter(declares).find_map(|element| {
        let prefix = element
            .namespaces()
            .filter(|namespace| namespace.uri().is_empty())
            .find_map(|namespace| namespace.name())?;
        let fault = Diagnostic::error(
            "not-well-formed",
            format!("the prefix {} has an empty namespace", quoted(prefix)),
        );
        Some((
            fault
                .with_help("give it one, or remove its declaration")
                .citing("Namespaces in XML 1.0 section 3"),
            element.range().start,
        ))
    })
}
