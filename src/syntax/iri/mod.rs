//! Addresses and identifiers (RFC 3987).

mod address;
mod id;
mod normalize;
mod parts;
mod resolve;
mod site_url;

pub use address::{Iri, IriRef};
pub use id::Id;
pub(crate) use id::is_dns_name;
pub(crate) use normalize::normalize;
pub(crate) use parts::{Parts, scheme_of};
pub(crate) use resolve::{decode, encode_path, resolve};
pub(crate) use site_url::SiteUrl;
