//! Pelican's defaults. Its configuration is Python, which is never run or read.

use crate::diagnostic::Diagnostic;
use crate::site::conventions::build_steps::Step;
use crate::site::conventions::dialect::{FrontMarkup, Markup, Punctuation};
use crate::site::conventions::packages::Code;
use crate::site::conventions::{
    Address, Configuration, Conventions, Dialect, DraftStyle, Evidence, Generator, Page, Reach,
    SiteFacts, TagSyntax, split_at_commas,
};
use crate::site::files::SiteFiles;
use crate::syntax::paths;

pub(super) const GENERATOR: Generator = Generator {
    key: "pelican",
    name: "Pelican",
    configuration: Configuration::Code,
    detect: |site| {
        site.has("pelicanconf", &["py"])
            .then_some(Evidence::OwnFile)
    },
    read: |_, _| Box::new(Pelican),
    build_steps,
};

fn build_steps(site: &SiteFiles) -> Vec<Step> {
    let install = if site.is_file("requirements.txt") {
        "pip install --requirement requirements.txt"
    } else {
        "pip install 'pelican[markdown]'"
    };
    let settings = if site.is_file("publishconf.py") {
        "publishconf.py"
    } else {
        "pelicanconf.py"
    };
    vec![
        Step::Uses("actions/setup-python@v6", &[("python-version", "3.x")]),
        Step::run(install),
        Step::Run(format!(
            r#"pelican --settings {settings} --output "$BUILT""#
        )),
    ]
}

struct Pelican;

/// Transliterates, drops punctuation, and makes one hyphen of each run of spaces and hyphens.
fn slugify(text: &str) -> String {
    let mut plain = deunicode::deunicode_with_tofu(
        &text.replace(|c: char| c > '\u{1f000}' && !c.is_alphanumeric(), ""),
        "",
    );
    plain.retain(|c| c.is_ascii_alphanumeric() || c.is_whitespace() || c == '_' || c == '-');
    let mut slug = String::new();
    for character in plain.trim().chars() {
        if character != '-' && !character.is_whitespace() {
            slug.push(character.to_ascii_lowercase());
        } else if !slug.ends_with('-') {
            slug.push('-');
        }
    }
    slug
}

/// Pelican takes anything between angle brackets for a tag.
fn without_tags(title: &str) -> String {
    let kept = title.split_inclusive('>').map(|piece| {
        piece
            .split_once('<')
            .filter(|_| piece.ends_with('>'))
            .map_or(piece, |(text, _)| text)
    });
    crate::syntax::html::plain_text(&kept.collect::<String>().replace('<', "&lt;"))
}

fn dialect(settings: &Code) -> Dialect {
    let punctuation = if settings.names_string("smarty") {
        Some(Punctuation::english())
    } else if settings.has("TYPOGRIFY=True") {
        Some(Punctuation::smartypants())
    } else {
        None
    };
    Dialect {
        punctuation,
        hard_breaks: settings.names_string("nl2br"),
        emoji: settings.names_string("pymdownx.emoji"),
        math: settings.names_string("render_math") || settings.names_string("arithmatex"),
        front: FrontMarkup {
            title: Markup::Html,
            summary: Markup::Markdown,
            description: Markup::Plain,
        },
        ..Dialect::python_markdown()
    }
}

impl Conventions for Pelican {
    fn facts(&self, files: &SiteFiles) -> SiteFacts<'_> {
        SiteFacts {
            posts: vec!["content".into()],
            output: "content".into(),
            statics: vec!["content".into()],
            built: "output".into(),
            any_header: true,
            dialect: dialect(&Code::of(files, ["pelicanconf.py", "publishconf.py"])),
            tags: TagSyntax {
                liquid: Reach::Prose,
                code: &["content/{CODE_DIR=code}", "content/downloads/code"],
                ..TagSyntax::default()
            },
            drafts: DraftStyle::Header,
            own_feeds: vec![(
                "feeds/all.atom.xml".into(),
                "set `FEED_ALL_ATOM = None` in pelicanconf.py and publishconf.py",
            )],
            ..SiteFacts::default()
        }
    }

    fn address(&self, page: &Page<'_>) -> Result<String, Diagnostic> {
        let slug = self.slug(page);
        let language = page
            .front
            .text_at("lang")
            .filter(|_| page.other_language.is_some());
        Ok(language.map_or_else(
            || format!("/{slug}.html"),
            |language| format!("/{slug}-{}.html", language.to_lowercase()),
        ))
    }

    fn own_address(&self, page: &Page<'_>) -> Result<Option<Address>, Diagnostic> {
        Ok(page
            .front
            .text_at("url")
            .map(|url| Address::At(url.to_owned())))
    }

    fn slug(&self, page: &Page<'_>) -> String {
        page.slug
            .map_or_else(|| slugify(&without_tags(page.title)), str::to_owned)
    }

    fn ignores(&self, path: &str, folder: &str, _: bool) -> bool {
        paths::strip_folder(path, folder) == Some("pages")
    }

    fn pairs_translations_by_slug(&self) -> bool {
        true
    }

    fn split_terms<'t>(&self, text: &'t str, is_plural: bool) -> Option<Vec<&'t str>> {
        if text.contains(';') {
            Some(text.split(';').collect())
        } else {
            split_at_commas(text, is_plural)
        }
    }

    fn split_authors<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        Some(
            text.split(if text.contains(';') { ';' } else { ',' })
                .collect(),
        )
    }

    fn term_slug(&self, term: &str) -> String {
        slugify(term)
    }

    fn setting_to_publish(&self, feed_paths: &[&str], site: &SiteFiles) -> Option<String> {
        let is_named = |path: &&str| {
            site.mentions("pelicanconf.py", path) || site.mentions("publishconf.py", path)
        };
        if feed_paths.iter().all(is_named) {
            return None;
        }
        let all = [&["images"], feed_paths, &["entries", "feeds", "feeds.opml"]].concat();
        let paths = format!("[\"{}\"]", all.join("\", \""));
        Some(format!(
            "put this in pelicanconf.py: STATIC_PATHS = {paths}"
        ))
    }

    fn guess_address(&self, file: &str) -> String {
        let page = slugify(paths::name_of(paths::page_of(file)));
        if file.contains("pages/") {
            format!("pages/{page}.html")
        } else {
            format!("{page}.html")
        }
    }
}
