//! A file for each site generator. To add one, write its file and list it in [`ALL`].

mod astro;
mod docusaurus;
mod eleventy;
mod hexo;
mod hugo;
mod jekyll;
mod pelican;
mod plain;
mod zola;

use crate::site::conventions::{Clues, Generator};
use crate::site::files::SiteFiles;

/// Of two with equal evidence, the earlier wins.
pub(crate) const ALL: &[&Generator] = &[
    &jekyll::GENERATOR,
    &hugo::GENERATOR,
    &zola::GENERATOR,
    &hexo::GENERATOR,
    &pelican::GENERATOR,
    &docusaurus::GENERATOR,
    &eleventy::GENERATOR,
    &astro::GENERATOR,
    &plain::GENERATOR,
];

/// The generator for which the site gives the strongest evidence.
pub(crate) fn detect(files: &SiteFiles) -> &'static Generator {
    let clues = Clues(files);
    let candidates = ALL
        .iter()
        .filter_map(|generator| Some(((generator.detect)(&clues)?, *generator)));
    let strongest = candidates.min_by_key(|(evidence, _)| *evidence);
    strongest.map_or(&plain::GENERATOR, |(_, generator)| generator)
}
