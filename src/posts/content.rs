//! `atom.content`: content of any kind in place of the post's body (RFC 4287 section 4.1.3).

use super::attachments::{self, Attachments, Need};
use super::measure::FETCH_LFS;
use crate::atom::{self, Carriage, Content, Element, MediaType};
use crate::diagnostic::limits;
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::site::files;
use crate::site::settings::constructs::{Constructs, LINK_EXTENSION_KEYS};
use crate::syntax::data::Node;
use crate::syntax::html::Hazards;
use crate::syntax::iri::Parts;
use crate::syntax::{paths, xml};

const FORMS: [&str; 5] = ["src", "file", "text", "html", "xhtml"];

pub(super) fn read(
    table: Node<'_>,
    attachments: &Attachments<'_>,
    reader: &mut Constructs<'_>,
) -> Option<Content> {
    let mut given = FORMS
        .into_iter()
        .filter_map(|form| Some((form, table.get(form)?)));
    let (Some((form, value)), None) = (given.next(), given.next()) else {
        reader.findings.push(table.error(
            "bad-content",
            "content needs exactly one form",
            format!("give one of: {}", FORMS.join(", ")),
        ));
        return None;
    };
    let more: &[&str] = if form == "src" {
        &LINK_EXTENSION_KEYS
    } else {
        &[]
    };
    table.check_keys(&[&[form, "type"], more].concat(), reader.findings);
    let written = reader.findings.keep(value.text())?;
    let type_node = table
        .get("type")
        .filter(|node| form == "src" || !matches!(node.as_text(), Some("text" | "html" | "xhtml")));
    let media_type: Option<MediaType> = match type_node {
        Some(node) => Some(reader.findings.keep(node.parse())?),
        None if form == "src" => Some(type_of_address(written, value, reader.findings)),
        None if form == "file" => MediaType::of_file(Parts::of(written).path),
        None => None,
    };
    if let Some(Err(invalid)) = media_type.as_ref().map(MediaType::check_for_content) {
        reader
            .findings
            .push(type_node.unwrap_or(value).place(invalid.diagnostic()));
        return None;
    }
    let named_kind = if type_node.is_none() {
        table.text_at("type")
    } else {
        None
    };
    let content = match (form, media_type) {
        ("src", media_type) => out_of_line(table, value, media_type, attachments, reader),
        ("file", media_type) => {
            read_file(value, attachments).and_then(|(name, bytes)| match (named_kind, media_type) {
                (Some(kind), _) => Ok(text(kind, &name, bytes, value, reader)),
                (None, Some(media_type)) => inline(media_type, &name, bytes, value, reader),
                (None, None) => Err(value.error(
                    "bad-content",
                    format!("the media type of {} is not known", quoted(&name)),
                    "add `type`",
                )),
            })
        }
        ("text", Some(media_type)) => {
            inline(media_type, attachments.post, written.into(), value, reader)
                .map_err(|fault| value.place(fault))
        }
        (form, _) => Ok(reader
            .text_body(named_kind.unwrap_or(form), written, value)
            .into()),
    };
    reader.findings.keep(content)
}

/// RFC 4287 section 4.1.3.2: content with `src` should have a `type`.
fn type_of_address(address: &str, src: Node<'_>, findings: &mut Findings) -> MediaType {
    let path = Parts::of(address).path;
    let extension = paths::split_extension(path).1.to_ascii_lowercase();
    // These name the program that makes a page, and not what it sends.
    let is_page = matches!(&*extension, "" | "php" | "asp" | "aspx" | "jsp" | "cgi");
    let guess = match MediaType::of_file(path) {
        _ if is_page => MediaType::html(),
        Some(known) => return known,
        None => MediaType::bytes(),
    };
    let message = format!("this address does not tell its media type, so it is taken for {guess}");
    let warning = Diagnostic::warning("no-type", message).with_help("add `type` beside `src`");
    findings.push(src.place(warning.citing("RFC 4287 section 4.1.3.2")));
    guess
}

fn out_of_line(
    table: Node<'_>,
    src: Node<'_>,
    media_type: Option<MediaType>,
    attachments: &Attachments<'_>,
    reader: &mut Constructs<'_>,
) -> Result<Content, Diagnostic> {
    let mut more = reader.link_extensions(table);
    let local = attachments.find(src, Need::Required)?;
    if let Some(file) = &local {
        attachments.digest(file, &mut more, table, reader.findings)?;
    }
    // A faulty address has been reported, and stops the build.
    let address = attachments
        .placed(src, src.text()?, reader.findings)
        .or_else(|| local?.address)
        .or_else(|| reader.address(src))
        .unwrap_or_else(|| reader.base.clone());
    Ok(Content::OutOfLine(address, media_type, more))
}

fn read_file(
    node: Node<'_>,
    attachments: &Attachments<'_>,
) -> Result<(String, Vec<u8>), Diagnostic> {
    let file = attachments
        .find(node, Need::Required)?
        .ok_or_else(|| attachments::missing(node))?;
    if file.pointer.is_some() {
        let message = format!(
            "{} is only a Git LFS pointer, and not the file itself",
            file.path
        );
        return Err(node.error("lfs-pointer", message, FETCH_LFS));
    }
    let bytes = files::read_bounded(&file.location, &file.path, limits::FILE_BYTES)?;
    if atom::security::holds_private_key(&bytes) {
        return Err(node.error(
            "published-key",
            "this file holds a private key",
            "name another file",
        ));
    }
    Ok((file.path, bytes))
}

fn text(
    kind: &str,
    name: &str,
    bytes: Vec<u8>,
    node: Node<'_>,
    reader: &mut Constructs<'_>,
) -> Content {
    let source = super::load::decode(name, bytes, reader.findings);
    reader.text_body(kind, &source.text, node).into()
}

fn inline(
    media_type: MediaType,
    name: &str,
    bytes: Vec<u8>,
    node: Node<'_>,
    reader: &mut Constructs<'_>,
) -> Result<Content, Diagnostic> {
    Ok(match media_type.carriage() {
        Carriage::Base64 => Content::Binary(media_type, bytes),
        Carriage::Text if media_type.essence() == "text/html" => {
            text("html", name, bytes, node, reader)
        }
        Carriage::Text => Content::OtherText(
            media_type,
            super::load::decode(name, bytes, reader.findings).text,
        ),
        Carriage::Xml => {
            let source = xml::decode(name, &bytes)?;
            let document = xml::parse(&source)?;
            if media_type.is_shown_xml()
                && reader.sanitize
                && let Some(active) = Hazards::in_xml(document.root_element()).script
            {
                let help = "remove it, or set `sanitize = false` under [feed]";
                return Err(node
                    .error(
                        Code::ActiveContent,
                        format!("this content runs code: {}", quoted(&active)),
                        help,
                    )
                    .citing("RFC 4287 section 8.1"));
            }
            Content::Xml(
                media_type,
                Element::from_root(document.root_element()).map_err(|fault| node.place(fault))?,
            )
        }
    })
}
