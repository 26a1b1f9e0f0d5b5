//! Evidence of the plugins and options that a site uses, where its configuration is a program.
//!
//! They only choose among dialects of Markdown, where a wrong guess costs a curly quote. An
//! address must never rest on them.

use serde_json::Value;

use super::config_files::SCRIPT;
use crate::site::files::SiteFiles;

/// What `package.json` depends on, with the version that it asks for.
pub(crate) struct Packages(Vec<(String, Value)>);

impl Packages {
    pub(crate) fn of(files: &SiteFiles) -> Self {
        let bytes = files.read("package.json").unwrap_or_default();
        let manifest: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let tables = ["dependencies", "devDependencies"].into_iter();
        let listed = tables.filter_map(|key| manifest.get(key)?.as_object().cloned());
        Self(listed.flatten().collect())
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(package, _)| package == name)
    }

    /// Whether any package has `part` in its name.
    pub(crate) fn has_any_like(&self, part: &str) -> bool {
        self.0.iter().any(|(package, _)| package.contains(part))
    }

    /// 3 for `^3.1.0`.
    pub(crate) fn major_version(&self, name: &str) -> Option<u32> {
        let (_, version) = self.0.iter().find(|(package, _)| package == name)?;
        let numbers = version.as_str()?.trim_start_matches(['^', '~', '=', 'v']);
        numbers.split('.').next()?.parse().ok()
    }
}

/// Configuration files without their spaces and comment lines, and with only double quotes.
pub(crate) struct Code(String);

impl Code {
    pub(crate) fn of(files: &SiteFiles, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut code = String::new();
        for path in paths {
            let bytes = files.read(path.as_ref()).unwrap_or_default();
            for line in String::from_utf8_lossy(&bytes).lines().map(str::trim) {
                if !line.starts_with(['#', '*']) && !line.starts_with("//") {
                    code.extend(line.replace('\'', "\"").split_whitespace());
                }
            }
        }
        Self(code)
    }

    /// The files with these names and any extension of JavaScript or TypeScript.
    pub(crate) fn of_scripts(files: &SiteFiles, stems: &[&str]) -> Self {
        let names = |stem| SCRIPT.map(|extension| format!("{stem}.{extension}"));
        Self::of(files, stems.iter().flat_map(names))
    }

    pub(crate) fn has(&self, piece: &str) -> bool {
        self.0.contains(piece)
    }

    /// Whether a string ends in `name`, as the name of a plugin or the path to it does.
    pub(crate) fn names_string(&self, name: &str) -> bool {
        self.has(&format!("{name}\""))
    }
}
