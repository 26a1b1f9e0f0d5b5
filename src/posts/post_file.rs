//! A file that may be a post, with its front matter sorted into fields.

use super::reading::Reading;
use crate::diagnostic::{Findings, quoted};
use crate::site::settings::{Field, Fields};
use crate::syntax::data::{Document, Layers, Node};

pub(super) struct PostFile<'a> {
    pub reading: &'a Reading<'a>,
    /// Its path in NFC, whatever the disk has.
    pub path: &'a str,
    /// The post folder that holds it.
    pub folder: &'a str,
    pub document: &'a Document,
    /// The data of its folders, nearest first.
    pub inherited: &'a [&'a Document],
    pub front: &'a Layers<'a>,
    pub fields: Fields<'a>,
    /// Its `atom` table.
    pub atom: Option<Node<'a>>,
}

impl<'a> PostFile<'a> {
    /// The text of `field`. A value of another type gets a warning.
    pub(super) fn text(&self, field: Field, findings: &mut Findings) -> Option<&'a str> {
        findings.tolerate(self.fields.get(field)?.text())
    }

    /// Its path as the disk spells it, by which findings name it.
    pub(super) fn name(&self) -> &'a str {
        &self.document.source.name
    }

    /// A key for a message, with its file if that is not the post's.
    pub(super) fn describe(&self, node: Node<'_>) -> String {
        let key = quoted(node.key());
        if node.file() == self.name() {
            key
        } else {
            format!("{key} in {}", node.file())
        }
    }
}
