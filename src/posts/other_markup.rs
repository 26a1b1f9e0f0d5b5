//! Files that look like posts and are not Markdown. They are named, so that none vanishes in silence.

use std::fs::File;
use std::io::Read;

use super::reading::Reading;
use crate::diagnostic::{Diagnostic, USE_BUILT_SITE};
use crate::site::settings::Field;
use crate::syntax::date::NamedDate;
use crate::syntax::paths;

/// Front matter stands at a file's start, and in a Jupyter notebook in the first cell.
const START_BYTES: u64 = 4096;

/// Whether a file in a post folder is a post, as far as the file itself shows.
pub(super) fn is_post(reading: &Reading<'_>, file: &str) -> bool {
    let is_prose = matches!(
        paths::split_extension(file).1,
        "rst" | "adoc" | "asciidoc" | "org" | "textile"
    );
    is_prose || (!has_twin(reading, file) && (paths::is_notebook(file) || is_dated(reading, file)))
}

/// Whether its name or its front matter has a date.
pub(super) fn is_dated(reading: &Reading<'_>, file: &str) -> bool {
    let has_dated_name = NamedDate::find(paths::name_of(file)).is_some();
    let extension = paths::split_extension(file).1;
    if has_dated_name && matches!(extension, "html" | "ipynb") {
        return true;
    }
    let mut start = Vec::new();
    let read = |location| {
        File::open(location).and_then(|file| file.take(START_BYTES).read_to_end(&mut start))
    };
    if !matches!(reading.files.locate(file).map(read), Some(Ok(_))) {
        return false;
    }
    let start = String::from_utf8_lossy(&start);
    let start = start.trim_start_matches('\u{feff}').trim_start();
    // A notebook has its lines in a string, or each in a string of its own.
    let start = match extension {
        "ipynb" => start
            .replace("\\n", "\n")
            .replace("\\\"", "")
            .replace('"', "\n"),
        _ => start.to_owned(),
    };
    let mut lines = start.lines().map(str::trim_start);
    let is_fence = |line: &str| line.starts_with("---") || line.starts_with("+++");
    let has_front_matter = match extension {
        "ipynb" => lines.any(is_fence),
        // A stream of YAML starts with dashes too.
        "yml" | "yaml" => false,
        _ => lines.next().is_some_and(is_fence),
    };
    let has_date = |line: &str| {
        let (key, value) = line.split_once([':', '=']).unwrap_or_default();
        reading.settings.field_keys.field_of(key.trim()) == Some(Field::Date)
            && value.contains(|c: char| c.is_ascii_digit())
    };
    has_front_matter && (has_dated_name || lines.take_while(|line| !is_fence(line)).any(has_date))
}

/// Whether a Markdown file of the same name lies beside this one, and so is the post. blogdown
/// keeps the Markdown that it made from a notebook, and other tools keep the HTML that they made
/// from Markdown.
pub(super) fn has_twin(reading: &Reading<'_>, file: &str) -> bool {
    let (stem, own) = paths::split_extension(file);
    let is_twin = |extension: &&str| {
        *extension != own && reading.files.is_file(&format!("{stem}.{extension}"))
    };
    let sources: &[&str] = if paths::is_notebook(file) {
        &[]
    } else {
        &["Rmd", "qmd"]
    };
    ["md", "markdown"].iter().chain(sources).any(is_twin)
}

pub(super) fn warning(file: &str) -> Diagnostic {
    let help = if paths::is_notebook(file) {
        format!("convert it to Markdown, or {USE_BUILT_SITE}")
    } else {
        "convert it to Markdown if it belongs in the feed".to_owned()
    };
    let message = "left out, because only Markdown posts are read";
    Diagnostic::warning("not-markdown", message)
        .in_file(file)
        .with_help(help)
}
