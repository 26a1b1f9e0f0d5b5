//! Checks enveloped signatures against one given key (RFC 4287 section 5.1).
//!
//! A signature counts only if it covers the whole of the feed or entry that it stands in. The
//! digest is always taken of that parent, never of whatever the signature points at.

use roxmltree::{NS_XML_URI, Node};

use super::algorithms::{ENVELOPED, EXCLUSIVE, Part};
use super::encoded::base64_in;
use super::keys::{KeyKind, load_key};
use super::primitives::{self, Key};
use crate::atom::namespaces::{ATOM, XML_SIGNATURE};
use crate::diagnostic::{Diagnostic, Error};
use crate::syntax::xml::{self, child, children};

const INCLUSIVE: &str = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/// What a key has signed in a document.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signed {
    /// Whether the document is a feed, and not an Entry Document.
    pub is_feed: bool,
    /// The id of the feed or entry at the root, if the key signed it with all that is in it.
    pub root: Option<String>,
    /// The ids of a feed's entries that have a signature of their own by the key.
    pub entries: Vec<String>,
    /// The ids of its other entries, which only a signature of the root can vouch for.
    pub other_entries: Vec<String>,
}

/// Verifies `document`, which findings call `name`, with the certificate or public key in `key_pem`.
///
/// Keys in the document are never used. With `entries_suffice`, a feed whose root the key did not
/// sign passes if the key signed at least one of its entries; the result says which.
///
/// # Errors
///
/// If the document is unsigned, was changed or was signed by another key, if a signature covers
/// anything but the element that it stands in, or if the `crypto` feature is off.
pub fn verify(
    name: &str,
    document: &[u8],
    key_pem: &[u8],
    entries_suffice: bool,
) -> Result<Signed, Error> {
    let key = load_key(key_pem, KeyKind::Public)?;
    let source = xml::decode(name, document)?;
    let tree = xml::parse(&source)?;
    let root = tree.root_element();
    let is_feed = root.has_tag_name((ATOM, "feed"));
    let id = |node| {
        child(node, ATOM, "id")
            .map(xml::text_of)
            .unwrap_or_default()
    };

    let mut signed = Signed {
        is_feed,
        root: None,
        entries: Vec::new(),
        other_entries: Vec::new(),
    };
    if is_feed {
        for entry in children(root, ATOM, "entry") {
            if check(entry, &key).is_ok() {
                signed.entries.push(id(entry));
            } else {
                signed.other_entries.push(id(entry));
            }
        }
    }
    let verdict = match root {
        _ if source.text[..root.range().start].contains("<!DOCTYPE") => {
            Err("it has a DTD, which could change what was signed".to_owned())
        }
        _ if is_feed || root.has_tag_name((ATOM, "entry")) => {
            check(root, &key).map(|()| signed.root = Some(id(root)))
        }
        _ => Err("it is not an Atom feed or entry".to_owned()),
    };
    match verdict {
        Err(cause) if !entries_suffice || signed.entries.is_empty() => {
            let help = match signed.entries.len() {
                0 => "do not trust it; check that you have the publisher's key, and fetch it again"
                    .to_owned(),
                count => format!("the key did sign {count} of its entries; `--entries` lists them"),
            };
            let fault = Diagnostic::error(
                "bad-signature",
                format!("this document does not verify: {cause}"),
            );
            Err(source
                .place(
                    fault.with_help(help).citing("RFC 4287 section 5.1"),
                    root.range().start,
                )
                .into())
        }
        _ => Ok(signed),
    }
}

fn check(element: Node<'_, '_>, key: &Key) -> Result<(), String> {
    const MOST_SIGNATURES: usize = 8;
    let mut verdict = Err("it is not signed".to_owned());
    for signature in children(element, XML_SIGNATURE, "Signature").take(MOST_SIGNATURES) {
        verdict = verdict.or_else(|_| check_signature(element, signature, key));
    }
    verdict
}

fn part<'a, 'input>(parent: Node<'a, 'input>, name: &'a str) -> Result<Node<'a, 'input>, String> {
    let mut all = children(parent, XML_SIGNATURE, name);
    match (all.next(), all.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(format!("its signature does not have exactly one {name}")),
    }
}

fn algorithm<'a>(method: Node<'a, '_>) -> &'a str {
    method.attribute("Algorithm").unwrap_or("")
}

fn check_signature(
    element: Node<'_, '_>,
    signature: Node<'_, '_>,
    key: &Key,
) -> Result<(), String> {
    // Nothing inside a signature is signed, and a lenient reader would show an entry hidden there.
    if signature.descendants().any(|node| {
        node.is_element() && !matches!(node.tag_name().namespace(), Some(XML_SIGNATURE | EXCLUSIVE))
    }) {
        return Err("its signature holds other markup, which is not signed".into());
    }
    let signed_info = part(signature, "SignedInfo")?;
    let method = algorithm(part(signed_info, "SignatureMethod")?);
    if !method
        .rsplit('#')
        .next()
        .is_some_and(|name| name.starts_with("rsa-sha"))
    {
        return Err("its signature is not RSA".into());
    }
    let canonical_info = canonical(
        &in_context(signed_info, None)?,
        Part::OnlyChild,
        Some(part(signed_info, "CanonicalizationMethod")?),
    )?;
    let value = base64_in(part(signature, "SignatureValue")?).unwrap_or_default();
    if !key.verify(method, &canonical_info, &value)? {
        return Err("it was not signed with this key, or its signature was changed".into());
    }

    let reference = part(signed_info, "Reference")?;
    let own_ids = [
        element.attribute((NS_XML_URI, "id")),
        element.attribute("Id"),
    ];
    let whole_document = match reference.attribute("URI") {
        Some("") => true,
        Some(uri)
            if uri
                .strip_prefix('#')
                .is_some_and(|id| own_ids.contains(&Some(id))) =>
        {
            false
        }
        _ => return Err("its signature covers some other element".into()),
    };
    let transforms: Vec<_> =
        children(part(reference, "Transforms")?, XML_SIGNATURE, "Transform").collect();
    let form = match transforms[..] {
        [first] if algorithm(first) == ENVELOPED => None,
        [first, second] if algorithm(first) == ENVELOPED => Some(second),
        _ => return Err("its signature has transforms that could leave parts unsigned".into()),
    };
    // An Entry Document that was copied into a feed is still checked as the document it was.
    let content = match whole_document && element.parent_element().is_none() {
        true => canonical(
            &without(element.document().root(), Some(signature))?,
            Part::Whole,
            form,
        )?,
        false => canonical(
            &in_context(element, Some(signature))?,
            Part::OnlyChild,
            form,
        )?,
    };
    let digest = primitives::digest(algorithm(part(reference, "DigestMethod")?), &content)?;
    if Some(digest) == base64_in(part(reference, "DigestValue")?) {
        Ok(())
    } else {
        Err("it was changed after it was signed".into())
    }
}

fn canonical(xml: &str, part: Part, method: Option<Node<'_, '_>>) -> Result<Vec<u8>, String> {
    let list = method.and_then(|method| {
        child(method, EXCLUSIVE, "InclusiveNamespaces")?.attribute("PrefixList")
    });
    let prefixes: Vec<&str> = list.unwrap_or("").split_whitespace().collect();
    primitives::canonical(xml, part, method.map_or(INCLUSIVE, algorithm), &prefixes)
}

/// The source text of `node`, less that of `signature`: the enveloped-signature transform.
fn without(node: Node<'_, '_>, signature: Option<Node<'_, '_>>) -> Result<String, String> {
    let text = node.document().input_text();
    let (whole, cut) = (
        node.range(),
        signature.map_or(node.range().end..node.range().end, |signature| {
            signature.range()
        }),
    );
    let halves = text
        .get(whole.start..cut.start)
        .zip(text.get(cut.end..whole.end));
    halves
        .map(|(before, after)| [before, after].concat())
        .ok_or_else(|| "its signature comes from an entity".into())
}

/// `node` inside a wrapper that has the namespaces and `xml:` attributes which it inherits.
fn in_context(node: Node<'_, '_>, signature: Option<Node<'_, '_>>) -> Result<String, String> {
    let mut text = String::from("<context");
    for namespace in node.parent_element().iter().flat_map(Node::namespaces) {
        xml::push_attribute(
            &mut text,
            &namespace
                .name()
                .map_or_else(|| "xmlns".to_owned(), |prefix| format!("xmlns:{prefix}")),
            namespace.uri(),
        );
    }
    for name in ["base", "id", "lang", "space"] {
        if let Some(value) = node
            .ancestors()
            .skip(1)
            .find_map(|ancestor| ancestor.attribute((NS_XML_URI, name)))
        {
            xml::push_attribute(&mut text, &format!("xml:{name}"), value);
        }
    }
    Ok(format!("{text}>{}</context>", without(node, signature)?))
}
