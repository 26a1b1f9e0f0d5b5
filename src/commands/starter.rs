//! Starter files from `templates/`: a configuration, a workflow and a draft. None replaces a file.

use std::fs;
use std::io::{self, Write};

use minijinja::Value;

use crate::diagnostic::Diagnostic;
use crate::site::files::SiteFiles;
use crate::syntax::source::Source;
use crate::syntax::template::Template;

/// A string that YAML and TOML both read back as `text`. JSON's is one, but for a few characters.
pub(super) fn string_literal(text: &str) -> String {
    let escape = |c: char| {
        if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}') {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    serde_json::Value::from(text)
        .to_string()
        .chars()
        .map(escape)
        .collect()
}

pub(super) fn verbatim(text: impl Into<String>) -> Value {
    Value::from_safe_string(text.into())
}

pub(super) fn exists(path: &str) -> Diagnostic {
    Diagnostic::error(
        "file-exists",
        "this file is there already, and was left as it is",
    )
    .in_file(path)
    .with_help("edit it, or move it away and run again")
}

pub(super) fn create(
    files: &SiteFiles,
    path: &str,
    template: &str,
    context: Value,
) -> Result<(), Diagnostic> {
    let text = Template::compile(Source::new(path, template.to_owned()))?.render(context)?;
    write_new(files, path, &text)
}

/// Writes `text` and a line end to a file that is not there yet.
pub(super) fn write_new(files: &SiteFiles, path: &str, text: &str) -> Result<(), Diagnostic> {
    let location = files.on_disk(path);
    let write = || {
        location.parent().map(fs::create_dir_all).transpose()?;
        writeln!(fs::File::create_new(&location)?, "{text}")
    };
    write().map_err(|cause| {
        if cause.kind() == io::ErrorKind::AlreadyExists {
            exists(path)
        } else {
            Diagnostic::io("write this file", path, &cause)
        }
    })
}
