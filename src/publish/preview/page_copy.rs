//! A copy of a built page that looks right from the disk, and in which no script runs.

use super::local_files::LocalFiles;
use crate::body::Removal;
use crate::built::folder;
use crate::syntax::html::tree::{self, Element, NodeId};
use crate::syntax::html::{self, Cleaning};
use crate::syntax::iri;

/// Where the copies are, beside `preview.html`.
pub(crate) const FOLDER: &str = "preview";
/// How many folders below the site's that is.
const DEPTH: usize = 2;

/// The policy comes before all of the page, so it also holds for a script that is still in there.
const START: &str = "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n\
    <meta name=\"referrer\" content=\"no-referrer\">\n\
    <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; form-action 'none'; \
    style-src * file: 'unsafe-inline'; img-src * file: data:; font-src * file: data:; \
    media-src * file: data:\">\n";

/// The page at `address`, with an outline around each of its `removals`. Nothing if it has no file.
pub(super) fn of(address: &str, removals: &[Removal], files: &LocalFiles<'_>) -> Option<String> {
    let page = folder::read_page(files.folder, &files.page(address)?).ok()?;
    let mut tree = html::parse_document(&page.text).ok()?;
    let base = tree::find(tree.root(), "base").and_then(|base| tree::element(base)?.filled("href"));
    let base = iri::resolve(address, base.unwrap_or(""));

    let all: Vec<NodeId> = tree::elements(tree.root())
        .map(|(node, _)| node.id())
        .collect();
    for id in all {
        match tree.get(id).map_or("", tree::name) {
            "script" | "base" | "meta" => tree::detach(&mut tree, [id]),
            // It has what the page shows without its scripts.
            "noscript" => tree::unwrap(&mut tree, id),
            _ => tree::edit(&mut tree, id, adapt),
        }
    }
    let resolve = |reference: &str| {
        let address = iri::resolve(&base, reference);
        files.reference(&address, DEPTH).unwrap_or(address)
    };
    let cleaning = Cleaning {
        resolve: &resolve,
        sanitize: false,
        xhtml: false,
    };
    Some(
        [
            START,
            &outlines(removals),
            &html::write(&tree, cleaning).markup,
        ]
        .concat(),
    )
}

fn adapt(element: &mut Element) {
    // A browser refuses a file from the disk that has one of the first two.
    for name in ["crossorigin", "integrity", "autofocus", "autoplay"] {
        element.remove(name);
    }
    let leaves = element
        .filled("href")
        .is_some_and(|to| !to.starts_with('#'));
    match (
        element.name(),
        element.filled("data-src").map(str::to_owned),
    ) {
        ("a", _) if leaves => element.set("target", "_blank"),
        ("img", Some(source)) => element.set("src", &source),
        // A script would have made a style sheet of it.
        ("link", _) if element.filled("as") == Some("style") => element.set("rel", "stylesheet"),
        _ => {}
    }
}

fn outlines(removals: &[Removal]) -> String {
    let selectors = removals.iter().map(|removal| removal.selector.as_str());
    // One that ends in a bare name would match parts that stayed.
    let is_exact = |selector: &&str| {
        let last = selector.rsplit(' ').next().unwrap_or("");
        last.contains(['.', '#']) && !selector.contains('<')
    };
    let rule = |selector| format!("{selector} {{ outline: 2px dashed #d9480f !important }}\n");
    format!(
        "<style>\n{}</style>\n",
        selectors.filter(is_exact).map(rule).collect::<String>()
    )
}
