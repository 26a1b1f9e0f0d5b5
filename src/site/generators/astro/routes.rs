//! Which file of `src/pages` shows the entries of a content collection.
//!
//! Such a file is code. But its path is the route, and mostly it plainly passes on the entry's id.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;
use crate::syntax::paths;

/// Folders within each other that are searched for routes.
const DEPTH: usize = 4;

/// A page that has a parameter as its name, and renders an entry.
pub(super) struct Route {
    /// The path before the parameter.
    pub prefix: String,
    /// The file, without white space and with one kind of quotes.
    code: String,
    parameter: String,
}

impl Route {
    /// Whether the parameter is all that varies, and is an entry's id or slug as it stands.
    pub(super) fn is_plain(&self) -> bool {
        let name = &self.parameter;
        let start = if self.code.contains(&format!("params:{{{name}}}")) {
            format!("const{name}=")
        } else {
            format!("params:{{{name}:")
        };
        let Some((_, mut rest)) = self.code.split_once(&start) else {
            return false;
        };
        let mut value = rest.split([',', '}', ';', '(']).next().unwrap_or("");
        rest = &rest[value.len()..];
        if let Some(before) = value.strip_suffix(".replace") {
            // Ids once had the file's ending, and many pages still take it off.
            let endings = [r"(/\/index$/,'')", r"(/\.mdx?$/,'')", r"(/\.md$/,'')"];
            let Some(after) = endings.iter().find_map(|call| rest.strip_prefix(call)) else {
                return false;
            };
            (value, rest) = (before, after);
        }
        let is_name = value
            .chars()
            .all(|c| c.is_alphanumeric() || "._".contains(c));
        is_name
            && rest.starts_with([',', '}', ';'])
            && (value.ends_with(".id") || value.ends_with(".slug"))
            && !self.prefix.contains('[')
    }
}

pub(super) struct Routes(Vec<Route>);

impl Routes {
    pub(super) fn read(files: &SiteFiles, pages: &str) -> Self {
        let mut routes = Self(Vec::new());
        routes.search(files, pages, "");
        routes
    }

    fn search(&mut self, files: &SiteFiles, pages: &str, folder: &str) {
        for name in files.names_in(&paths::join(pages, folder)) {
            let path = paths::join(folder, &name);
            let file = paths::join(pages, &path);
            if !files.is_folder(&file) {
                self.0.extend(route(files, &file, &path));
            } else if path.matches('/').count() < DEPTH && !files.on_disk(&file).is_symlink() {
                self.search(files, pages, &path);
            }
        }
    }

    /// The one route that names `collection`, or else has its name, or else is the only one.
    pub(super) fn of(&self, collection: &str) -> Option<&Route> {
        let call = format!("getCollection('{collection}'");
        let mut found: Vec<&Route> = self
            .0
            .iter()
            .filter(|route| route.code.contains(&call))
            .collect();
        if found.is_empty() {
            found.extend(
                self.0
                    .iter()
                    .filter(|route| !route.code.contains("getCollection('")),
            );
        }
        if found.len() > 1 {
            found.retain(|route| route.prefix == collection);
        }
        found.pop()
    }
}

/// `path` is that of `file` below the pages.
fn route(files: &SiteFiles, file: &str, path: &str) -> Option<Route> {
    let page = path.strip_suffix(".astro")?;
    let page = page.strip_suffix("/index").unwrap_or(page);
    let parameter = paths::name_of(page).strip_prefix('[')?.strip_suffix(']')?;
    let parameter = parameter.trim_start_matches('.');
    let mut code = files.read_text(file, &mut Findings::default()).ok()?.text;
    code.retain(|c| !c.is_whitespace());
    // Lists of posts are routes with a parameter too, and some render their summaries.
    let is_list = code.contains("paginate(") || ["tag", "category", "author"].contains(&parameter);
    let shows_entry = code.contains("render(") || ["slug", "id"].contains(&parameter);
    (shows_entry && !is_list).then(|| Route {
        prefix: paths::folder_of(page).to_owned(),
        code: code.replace('"', "'"),
        parameter: parameter.to_owned(),
    })
}
