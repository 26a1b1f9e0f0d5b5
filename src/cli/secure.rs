//! `atomgen verify` and `atomgen decrypt`.

use std::path::{Path, PathBuf};

use atomgen::Error;
use serde_json::json;

use super::input;
use super::report::Outcome;
use super::words::count;

/// Check the signature of a feed or an Entry Document
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen verify feed.atom --key publisher.crt
  atomgen verify planet.atom --key publisher.crt --entries    List the publisher's entries in it")]
pub(super) struct Verify {
    /// The document; - for standard input
    file: PathBuf,

    /// The publisher's certificate or public key, the only key that is trusted
    #[arg(long, value_name = "PEM")]
    key: PathBuf,

    /// Accept a feed that the key did not sign, if it signed some of its entries
    #[arg(long)]
    entries: bool,
}

/// Print an encrypted feed or Entry Document
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  atomgen decrypt feed.atom --key reader.pem > plain.atom")]
pub(super) struct Decrypt {
    /// The document; - for standard input
    file: PathBuf,

    /// The private key of one of its recipients
    #[arg(long, value_name = "PEM")]
    key: PathBuf,
}

pub(super) fn verify(folder: &Path, arguments: &Verify) -> Result<Outcome, Error> {
    let (name, document) = input::read(folder, &arguments.file)?;
    let (_, key) = input::read(folder, &arguments.key)?;
    let signed = atomgen::atom::verify(&name, &document, &key, arguments.entries)?;
    let mut lines = vec![match &signed.root {
        Some(id) if signed.is_feed => {
            let all = signed.entries.len() + signed.other_entries.len();
            let entries = count(all, "entry", "entries");
            format!("signed: the whole feed {id}, with its {entries}")
        }
        Some(id) => format!("signed: the whole entry {id}"),
        None => "NOT signed by this key: the feed around the entries".to_owned(),
    }];
    for id in &signed.entries {
        lines.push(format!("signed by itself: the entry {id}"));
    }
    if signed.root.is_none() {
        for id in &signed.other_entries {
            lines.push(format!("NOT signed by this key: the entry {id}"));
        }
    }
    let json = json!({
        "kind": if signed.is_feed { "feed" } else { "entry" },
        "root": signed.root,
        "entries": signed.entries,
        "other_entries": signed.other_entries,
    });
    Ok(Outcome {
        lines,
        json,
        ..Outcome::default()
    })
}

pub(super) fn decrypt(folder: &Path, arguments: &Decrypt) -> Result<Outcome, Error> {
    let (name, document) = input::read(folder, &arguments.file)?;
    let (_, key) = input::read(folder, &arguments.key)?;
    Ok(Outcome {
        document: Some(atomgen::atom::decrypt(&name, &document, &key)?),
        ..Outcome::default()
    })
}
