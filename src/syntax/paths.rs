//! Paths as text, with `/` between names on every system.

use std::path::{Component, Path, PathBuf};

/// What a path names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PathKind {
    File,
    Folder,
}

/// `path` below `folder`, without `.` and with `..` applied. `..` remains only at the start.
pub(crate) fn join(folder: &str, path: &str) -> String {
    let mut names: Vec<&str> = Vec::new();
    for name in folder.split('/').chain(path.split(['/', '\\'])) {
        match name {
            "" | "." => {}
            ".." if names.last().is_some_and(|last| *last != "..") => drop(names.pop()),
            _ => names.push(name),
        }
    }
    names.join("/")
}

/// The rest of `path` if it lies below `folder`. The site's own folder is the empty string.
pub(crate) fn strip_folder<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    if folder.is_empty() {
        Some(path)
    } else {
        path.strip_prefix(folder)?.strip_prefix('/')
    }
}

pub(crate) fn is_below(path: &str, folder: &str) -> bool {
    strip_folder(path, folder).is_some()
}

/// Like `rsplit_once`, whose set-up takes longer than a path's last name does.
fn split_at_last(path: &str, sign: u8) -> Option<(&str, &str)> {
    let at = path.bytes().rposition(|byte| byte == sign)?;
    Some((path.get(..at)?, path.get(at + 1..)?))
}

pub(crate) fn folder_of(path: &str) -> &str {
    split_at_last(path, b'/').map_or("", |(folder, _)| folder)
}

pub(crate) fn name_of(path: &str) -> &str {
    split_at_last(path, b'/').map_or(path, |(_, name)| name)
}

/// `path` without its extension, and that extension.
pub(crate) fn split_extension(path: &str) -> (&str, &str) {
    split_at_last(path, b'.')
        .filter(|(_, extension)| extension.bytes().all(|byte| byte != b'/'))
        .unwrap_or((path, ""))
}

/// `path` without its extension and, for a bundle (`x/index.md`), without its file name.
pub(crate) fn page_of(path: &str) -> &str {
    let (stem, _) = split_extension(path);
    if name_of(stem).eq_ignore_ascii_case("index") {
        folder_of(stem)
    } else {
        stem
    }
}

pub(crate) fn is_markdown(path: &str) -> bool {
    let (_, extension) = split_extension(path);
    ["md", "markdown", "mdx", "mdown", "mkd", "mkdn"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
        || is_rare_markdown(path)
}

/// The extensions that the writers of lock versions 1 and 2 did not take for Markdown.
pub(crate) fn is_rare_markdown(path: &str) -> bool {
    let (_, extension) = split_extension(path);
    ["mkdown", "mdwn", "mdtxt", "mdtext"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether a file of this name may hold text for people: it is no medium, font, archive or code
/// that a page loads.
pub(crate) fn is_text(path: &str) -> bool {
    let Some(kind) = mime_guess::from_ext(split_extension(path).1).first_raw() else {
        return true;
    };
    match kind.split_once('/') {
        Some(("text", rest)) => !matches!(rest, "css" | "javascript"),
        Some(("application", rest)) => ["xml", "json", "php", "org"]
            .iter()
            .any(|end| rest.contains(end)),
        _ => false,
    }
}

pub(crate) fn is_picture(path: &str) -> bool {
    let (_, extension) = split_extension(path);
    ["png", "jpg", "jpeg", "gif", "svg", "webp", "avif", "bmp"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Quarto's and R's Markdown, whose code cells only their own program can run.
pub(crate) fn is_notebook(path: &str) -> bool {
    let (_, extension) = split_extension(path);
    ["qmd", "rmd", "rmarkdown"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// `location` as a site path, if it lies below `folder`.
pub(crate) fn relative(location: &Path, folder: &Path) -> Option<String> {
    let path = location.strip_prefix(folder).ok()?.to_str()?;
    Some(if cfg!(windows) {
        path.replace('\\', "/")
    } else {
        path.to_owned()
    })
}

/// `path` with the symbolic links in its existing part followed, and without `.` and `..`.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut full = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(full.pop()),
            _ => full.push(component),
        }
        // Windows has several names for one folder, and the site's own is the canonical one.
        let may_have_other_name = cfg!(windows) && full.has_root();
        if may_have_other_name || full.is_symlink() {
            full = full.canonicalize().unwrap_or(full);
        }
    }
    full
}

/// A folder that a generator or a build writes to, with the name that messages give it.
#[derive(Debug, Clone)]
pub(crate) struct NamedFolder {
    pub location: PathBuf,
    /// Its path from the site's folder, if it is in there, or else as the user wrote it.
    pub name: String,
}

impl NamedFolder {
    pub(crate) fn new(written: &Path, root: &Path) -> Self {
        let location = resolved(&root.join(written));
        let name = relative(&location, root)
            .unwrap_or_else(|| written.to_string_lossy().trim_end_matches('/').to_owned());
        Self { location, name }
    }

    /// How messages call the file `path` of this folder.
    pub(crate) fn display(&self, path: &str) -> String {
        if self.name.is_empty() {
            path.to_owned()
        } else {
            [&self.name, "/", path].concat()
        }
    }
}
