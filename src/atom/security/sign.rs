//! Enveloped XML Signatures (RFC 4287 section 5.1). PKCS #1 v1.5 has no chance in it, so the same
//! document always gets the same signature.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::algorithms::{ENVELOPED, EXCLUSIVE, Part, RSA_SHA256, SHA256};
use super::failure::failure;
use super::primitives::{self, Key};
use crate::atom::namespaces::XML_SIGNATURE;
use crate::diagnostic::Diagnostic;
use crate::syntax::xml::Writer;

pub(crate) struct Signer {
    pub key: Key,
    pub certificate_der: Option<Vec<u8>>,
}

impl Signer {
    /// Signs what the Atom writer wrote: a whole document, or the entry that has this `xml_id`.
    pub(crate) fn sign(&self, mut xml: String, xml_id: Option<&str>) -> Result<String, Diagnostic> {
        // The signature is the first child: the schema wants it before the entries.
        let root = if xml_id.is_some() {
            0
        } else {
            Writer::DECLARATION.len()
        };
        let line = root + xml[root..].find('\n').map_or(0, |end| end + 1);
        let indent = if xml_id.is_some() { "    " } else { "  " };
        xml.insert_str(line, &format!("{indent}\n"));
        let reference = xml_id.map_or_else(String::new, |id| format!("#{id}"));
        let signature = self
            .signature(&xml, &reference)
            .map_err(|cause| failure("sign", cause))?;
        xml.insert_str(line + indent.len(), &signature);
        Ok(xml)
    }

    fn signature(&self, xml: &str, reference: &str) -> Result<String, String> {
        let digest = BASE64_STANDARD.encode(primitives::digest(
            SHA256,
            &primitives::canonical(xml, Part::Whole, EXCLUSIVE, &[])?,
        )?);
        let open = format!("<ds:Signature xmlns:ds=\"{XML_SIGNATURE}\">");
        let signed_info = format!(
            "<ds:SignedInfo><ds:CanonicalizationMethod Algorithm=\"{EXCLUSIVE}\"/><ds:SignatureMethod Algorithm=\"{RSA_SHA256}\"/>\
             <ds:Reference URI=\"{reference}\"><ds:Transforms><ds:Transform Algorithm=\"{ENVELOPED}\"/>\
             <ds:Transform Algorithm=\"{EXCLUSIVE}\"/></ds:Transforms><ds:DigestMethod Algorithm=\"{SHA256}\"/>\
             <ds:DigestValue>{digest}</ds:DigestValue></ds:Reference></ds:SignedInfo>"
        );
        let canonical = primitives::canonical(
            &format!("{open}{signed_info}</ds:Signature>"),
            Part::OnlyChild,
            EXCLUSIVE,
            &[],
        )?;
        let value = BASE64_STANDARD.encode(self.key.sign(RSA_SHA256, &canonical)?);
        let key_info = self.certificate_der.as_ref().map_or_else(String::new, |der| {
            let certificate = BASE64_STANDARD.encode(der);
            format!("<ds:KeyInfo><ds:X509Data><ds:X509Certificate>{certificate}</ds:X509Certificate></ds:X509Data></ds:KeyInfo>")
        });
        Ok(format!(
            "{open}{signed_info}<ds:SignatureValue>{value}</ds:SignatureValue>{key_info}</ds:Signature>"
        ))
    }
}
