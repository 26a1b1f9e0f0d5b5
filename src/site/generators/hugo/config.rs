//! Hugo's configuration folder, and where a file stands among its languages.

use wildmatch::WildMatch;

use crate::diagnostic::Findings;
use crate::site::conventions::config_files::{DATA, read_first, with_data_extensions};
use crate::site::files::SiteFiles;
use crate::syntax::data::{Document, Node};
use crate::syntax::paths;

pub(super) struct Hugo {
    /// Each file with the key that its values stand under, strongest first.
    parts: Vec<(String, Document)>,
    /// The default language comes first.
    pub(super) languages: Vec<Language>,
    pub(super) authors: Vec<(String, Document)>,
    pub(super) removes_accents: bool,
    pub(super) keeps_case: bool,
}

pub(super) struct Language {
    pub code: String,
    pub content: String,
    pub disabled: bool,
}

/// Where a file stands in Hugo's content tree.
pub(super) struct Spot<'a> {
    pub language: &'a Language,
    /// Below the content folder, without extension, language or `/index`.
    pub page: &'a str,
}

impl Hugo {
    pub(super) fn read(files: &SiteFiles, findings: &mut Findings) -> Self {
        let mut read_folder = |folder: &str| {
            let names = files
                .names_in(folder)
                .into_iter()
                .filter(|name| DATA.contains(&paths::split_extension(name).1));
            let read = |name: String| {
                Some((
                    paths::split_extension(&name).0.to_owned(),
                    read_first(files, [format!("{folder}/{name}")], findings)?,
                ))
            };
            names.filter_map(read).collect::<Vec<_>>()
        };
        let authors = read_folder("data/authors");
        let mut parts = read_folder("config/production");
        parts.extend(read_folder("config/_default"));
        for (key, _) in &mut parts {
            *key = match key.split_once('.') {
                None if key == "hugo" || key == "config" => String::new(),
                None => key.to_lowercase(),
                Some(("languages" | "hugo" | "config", code)) => {
                    format!("languages.{}", code.to_lowercase())
                }
                Some((name, code)) => format!("languages.{code}.{name}").to_lowercase(),
            };
        }
        let root = read_first(
            files,
            [with_data_extensions("hugo"), with_data_extensions("config")].concat(),
            findings,
        );
        parts.extend(root.map(|document| (String::new(), document)));
        let mut hugo = Self {
            parts,
            languages: Vec::new(),
            authors,
            removes_accents: false,
            keeps_case: false,
        };
        (hugo.removes_accents, hugo.keeps_case) = (
            hugo.flag("removepathaccents"),
            hugo.flag("disablepathtolower"),
        );
        hugo.languages = hugo.read_languages();
        hugo
    }

    /// Every value under a dotted, lower-case path, strongest first.
    pub(super) fn all(&self, path: &str) -> impl Iterator<Item = Node<'_>> {
        self.parts.iter().filter_map(move |(key, document)| {
            match path.strip_prefix(key.as_str())? {
                rest if key.is_empty() => document.root().at(rest),
                "" => Some(document.root().at(path).unwrap_or(document.root())),
                rest => document
                    .root()
                    .at(rest.strip_prefix('.')?)
                    .or_else(|| document.root().at(path)),
            }
        })
    }

    pub(super) fn at(&self, path: &str) -> Option<Node<'_>> {
        self.all(path).next()
    }

    pub(super) fn flag(&self, path: &str) -> bool {
        self.at(path).and_then(Node::as_flag) == Some(true)
    }

    /// Hugo has read that name since its version 0.110.
    pub(super) fn has_file_named_hugo(&self) -> bool {
        let mut files = self.parts.iter().map(|(_, file)| &file.source.name);
        files.any(|path| paths::name_of(path).starts_with("hugo."))
    }

    /// A language's own value, else the site's.
    pub(super) fn setting(&self, code: &str, path: &str) -> Option<Node<'_>> {
        self.at(&["languages.", code, ".", path].concat())
            .or_else(|| self.at(path))
    }

    fn read_languages(&self) -> Vec<Language> {
        let mut codes: Vec<String> = self
            .all("languages")
            .flat_map(Node::entries)
            .map(|language| language.key().to_lowercase())
            .collect();
        codes.extend(self.parts.iter().filter_map(|(key, _)| {
            Some(
                key.strip_prefix("languages.")?
                    .split('.')
                    .next()?
                    .to_owned(),
            )
        }));
        let default = self
            .at("defaultcontentlanguage")
            .and_then(Node::as_text)
            .map_or_else(|| "en".to_owned(), str::to_lowercase);
        codes.sort();
        codes.dedup();
        codes.retain(|code| *code != default);
        codes.insert(0, default);
        let switched_off = self
            .at("disablelanguages")
            .map(Node::texts)
            .unwrap_or_default();
        let language = |code: String| Language {
            content: paths::join(
                "",
                self.setting(&code, "contentdir")
                    .and_then(Node::as_text)
                    .unwrap_or("content"),
            ),
            disabled: self.flag(&format!("languages.{code}.disabled"))
                || switched_off
                    .iter()
                    .any(|off| off.eq_ignore_ascii_case(&code)),
            code,
        };
        codes.into_iter().map(language).collect()
    }

    pub(super) fn spot<'a>(&'a self, file: &'a str) -> Spot<'a> {
        // Of languages that share a folder the first wins, which is the default one.
        let holders = self
            .languages
            .iter()
            .filter(|language| paths::is_below(file, &language.content));
        let holder = holders
            .min_by_key(|language| std::cmp::Reverse(language.content.len()))
            .unwrap_or(&self.languages[0]);
        let (stem, _) =
            paths::split_extension(paths::strip_folder(file, &holder.content).unwrap_or(file));
        let (plain, suffix) = paths::split_extension(stem);
        let named = self
            .languages
            .iter()
            .find(|language| language.code.eq_ignore_ascii_case(suffix));
        let stem = if named.is_some() { plain } else { stem };
        let page = if matches!(paths::name_of(stem), "index" | "_index") {
            paths::folder_of(stem)
        } else {
            stem
        };
        Spot {
            language: named.unwrap_or(holder),
            page,
        }
    }

    /// The language of its pages, as the configuration spells it.
    pub(super) fn locale<'a>(&'a self, language: &'a Language) -> &'a str {
        let own = |key| {
            self.at(&format!("languages.{}.{key}", language.code))?
                .as_text()
        };
        own("locale")
            .or_else(|| own("languagecode"))
            .unwrap_or(&language.code)
    }

    /// Hugo's name for the kind of list that it publishes in `folder`, if it has one there.
    pub(super) fn kind_of_list(&self, folder: &str, files: &SiteFiles) -> Option<&'static str> {
        let mut names = folder.split('/').peekable();
        let has_code = |language: &&Language| names.peek() == Some(&language.code.as_str());
        let named = self.languages.iter().find(has_code);
        if named.is_some() {
            names.next();
        }
        let Some(first) = names.next() else {
            return Some("home");
        };
        let is_taxonomy = match self.at("taxonomies") {
            Some(all) => all.entries().any(|plural| plural.as_text() == Some(first)),
            None => ["tags", "categories"].contains(&first),
        };
        if is_taxonomy {
            return Some(names.next().map_or("taxonomy", |_| "term"));
        }
        let content = &named.unwrap_or(&self.languages[0]).content;
        files
            .is_folder(&paths::join(content, first))
            .then_some("section")
    }

    /// Whether lists of this `kind` have a feed.
    pub(super) fn writes_rss(&self, kind: &str) -> bool {
        let lists = |key: &str| {
            self.at(key).map(|list| {
                list.texts()
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case("rss"))
            })
        };
        lists("disablekinds") != Some(true) && lists(&format!("outputs.{kind}")) != Some(false)
    }
}

/// Whether the `target` of a cascade or of a permalink rule takes in a regular page.
pub(super) fn targets(rule: Node<'_>, spot: &Spot<'_>) -> bool {
    let Some(target) = rule.get("target").or_else(|| rule.get("_target")) else {
        return true;
    };
    let matches = |key: &str, value: &str| {
        let Some(pattern) = target.text_at(key).map(str::to_lowercase) else {
            return true;
        };
        let list = pattern
            .split_once('{')
            .and_then(|(before, rest)| Some((before, rest.split_once('}')?)));
        let (before, (choices, after)) = list.unwrap_or((&pattern, ("", "")));
        choices
            .split(',')
            .any(|choice| WildMatch::new(&format!("{before}{choice}{after}")).matches(value))
    };
    matches("kind", "page")
        && matches("path", &format!("/{}", spot.page.to_lowercase()))
        && matches("lang", &spot.language.code)
        && matches("environment", "production")
}
