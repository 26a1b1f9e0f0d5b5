//! The XML namespaces that the crate knows.

pub(crate) const ATOM: &str = "http://www.w3.org/2005/Atom";
/// RFC 5005.
pub(crate) const HISTORY: &str = "http://purl.org/syndication/history/1.0";
/// RFC 6721.
pub(crate) const TOMBSTONES: &str = "http://purl.org/atompub/tombstones/1.0";
pub(crate) const XML_SIGNATURE: &str = "http://www.w3.org/2000/09/xmldsig#";
pub(crate) const XML_ENCRYPTION: &str = "http://www.w3.org/2001/04/xmlenc#";
