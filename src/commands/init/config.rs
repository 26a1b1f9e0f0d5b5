//! Writes the first `atomgen.toml`, from what the site says and the user answers.

use std::fs;
use std::path::{Path, PathBuf};

use minijinja::{Value, context};
use walkdir::{DirEntry, WalkDir};

use super::learn::{self, Lessons};
use super::options::InitOptions;
use crate::commands::starter::{create, string_literal, verbatim};
use crate::diagnostic::{Diagnostic, Error, Findings, limits, quoted};
use crate::publish::formats::html;
use crate::site::conventions::{Configuration, Generator, PostPlaces, SiteFacts};
use crate::site::files::{SiteFiles, read_bounded};
use crate::site::generators;
use crate::site::git::GitHubRepository;
use crate::site::settings::{
    FILE, Learned, PageSource, cname_in_source, guessed_post_folders, shows_a_generator,
};
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths;

const TEMPLATE: &str = include_str!("../../../templates/atomgen.toml");
const RULE: &str = "/{year}/{month}/{day}/{slug}/";

/// Writes the file. Returns the built folder if the settings were learned from one.
pub(super) fn write(
    files: &SiteFiles,
    options: &InitOptions,
    findings: &mut Findings,
) -> Result<Option<PathBuf>, Error> {
    let generator = generators::detect(files);
    // Only errors count here. The warnings come again when the finished settings are loaded.
    let mut on_reading = Findings::default();
    let conventions = (generator.read)(files, &mut on_reading);
    on_reading.stop_on_errors()?;
    let mut facts = conventions.facts(files);
    let built = built_site(files, &facts, options, findings);
    if built.is_none()
        && generator.configuration == Configuration::None
        && let Some(found) = guessed_post_folders(&facts.posts, &Default::default(), files)
    {
        facts.posts = found;
    }
    let stated = built
        .as_ref()
        .map(|built| learn::stated(files, &facts, built, findings));
    let stated = stated.unwrap_or_default();
    let basics = Basics::gather(files, generator, &facts, options, stated, findings)?;
    let write = |lessons: Option<&Lessons>, pages: PageSource| {
        let lines = lines(generator, &facts, &basics, lessons, pages);
        create(files, FILE, TEMPLATE, lines)
    };
    let others = match options.workflow {
        true => PageSource::BuiltSite,
        false => PageSource::Unseen,
    };
    if let Some(built) = built {
        // Reading the posts needs settings, so a first version of the file is written for that.
        write(Some(&Lessons::default()), PageSource::Unseen)?;
        let lessons = learn::learn(files, &built, findings);
        fs::remove_file(files.on_disk(FILE))
            .map_err(|cause| Diagnostic::io("replace this file", FILE, &cause))?;
        write(Some(&lessons?), others)?;
        return Ok(Some(built));
    }
    let is_alone = !shows_a_generator(generator, &facts) && !has_pages(files, &facts);
    let pages = if is_alone {
        PageSource::Atomgen
    } else {
        others
    };
    write(None, pages)?;
    for folder in &facts.posts {
        let location = files.on_disk(folder);
        let mut made = fs::create_dir_all(&location);
        // git keeps no empty folder, and the workflow's build needs this one.
        if is_alone && options.workflow && files.names_in(folder).is_empty() {
            made = made.and_then(|()| fs::write(location.join(".gitkeep"), ""));
        }
        made.map_err(|cause| Diagnostic::io("create this folder", folder, &cause))?;
    }
    Ok(None)
}

/// Whether the site has HTML that atomgen did not write, which means that it has pages or a
/// program that makes them. Files in a post folder or a static folder do not count.
fn has_pages(files: &SiteFiles, facts: &SiteFacts<'_>) -> bool {
    let is_searched = |entry: &DirEntry| {
        let path = paths::relative(entry.path(), files.root()).unwrap_or_default();
        let name = paths::name_of(&path);
        let mut passed_over = facts.posts.iter().chain(&facts.statics);
        !name.starts_with('.')
            && name != "node_modules"
            && !passed_over.any(|folder| *folder == path)
    };
    let is_page = |entry: DirEntry| {
        let extension = entry.path().extension().unwrap_or_default();
        ["html", "htm", "php"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
            && !read_bounded(entry.path(), "", limits::FILE_BYTES)
                .is_ok_and(|page| html::is_ours(&page))
    };
    let entries = WalkDir::new(files.root()).min_depth(1).into_iter();
    entries.filter_entry(is_searched).flatten().any(is_page)
}

/// The built site to learn from: the one that was given, or one that is offered and accepted.
fn built_site(
    files: &SiteFiles,
    facts: &SiteFacts<'_>,
    options: &InitOptions,
    findings: &mut Findings,
) -> Option<PathBuf> {
    if options.built.is_some() {
        return options.built.clone();
    }
    let folder = learn::built_folder(files, facts)?;
    let seen = format!("{} seems to hold the built site", quoted(&folder));
    let question = format!("{seen}. Learn the post folder and the links from it? [y/N]");
    let answer = options.answer(None, None, &question).unwrap_or_default();
    if matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
        return Some(Path::new(&folder).to_owned());
    }
    findings.push(Diagnostic::note("built-site-seen", seen).with_help(format!(
        "to learn the post folder and the permalink rule from its pages, remove {FILE} and run \
         `atomgen init --built {folder}`"
    )));
    None
}

/// A setting as the user gave it, and as the generator's configuration has it.
struct Setting<'a> {
    own: Option<String>,
    known: Option<&'a str>,
}

impl Setting<'_> {
    fn is_missing(&self) -> bool {
        self.own.is_none() && self.known.is_none()
    }

    fn line(&self, key: &str) -> Value {
        line(key, self.own.as_deref(), self.known.unwrap_or(""))
    }
}

struct Basics<'a> {
    url: Setting<'a>,
    title: Setting<'a>,
    author: Setting<'a>,
}

impl<'a> Basics<'a> {
    fn gather(
        files: &SiteFiles,
        generator: &Generator,
        facts: &'a SiteFacts<'_>,
        options: &InitOptions,
        stated: Learned,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let ask = |given: Option<&String>, known: Option<&'a str>, question: &str| Setting {
            own: options.answer(given, known, question),
            known,
        };
        let known_url = whole_address(files, facts);
        let mut url = options.url.clone().or(stated.url);
        if options.workflow && url.is_none() && known_url.is_none() {
            url = pages_address(files, facts);
            if let Some(url) = &url {
                findings.push(assumed_address(url));
            }
        }
        let known_author = facts
            .author
            .and_then(|author| author.as_text().or_else(|| author.text_at("name")));
        let url_question = "The site's address, such as https://example.org/";
        let basics = Self {
            url: ask(url.as_ref(), known_url, url_question),
            title: ask(
                options.title.as_ref().or(stated.title.as_ref()),
                facts.title.as_deref(),
                "The feed's title",
            ),
            author: ask(
                options.author.as_ref().or(stated.author.as_ref()),
                known_author,
                "The author's name",
            ),
        };
        let is_generated = shows_a_generator(generator, facts) && options.built.is_none();
        basics.check(is_generated.then_some(&facts.built))?;
        Ok(basics)
    }

    /// `unread` is the folder of a built site that could have given what is missing.
    fn check(&self, unread: Option<&str>) -> Result<(), Diagnostic> {
        let needed = [("--url", &self.url), ("--title", &self.title)];
        let missing = needed.iter().filter(|(_, setting)| setting.is_missing());
        let flags: Vec<&str> = missing.map(|(flag, _)| *flag).collect();
        if !flags.is_empty() {
            let message = format!("this site needs {}", flags.join(" and "));
            let learn = unread.map_or_else(String::new, |folder| {
                format!("build the site and run `atomgen init --built {folder}`, or ")
            });
            return Err(Diagnostic::usage(message).with_help(format!(
                "{learn}run `atomgen init --url https://example.org/ --title 'My blog' \
                 --author 'My name'`"
            )));
        }
        if let Some(Err(invalid)) = self.url.own.as_deref().map(str::parse::<SiteUrl>) {
            return Err(Diagnostic::usage(format!("--url: {invalid}")).with_help(invalid.rule.help));
        }
        Ok(())
    }
}

/// The address in the generator's configuration, unless it lacks the path of a project site on
/// GitHub Pages.
fn whole_address<'a>(files: &SiteFiles, facts: &'a SiteFacts<'_>) -> Option<&'a str> {
    let (text, _) = facts.url.as_ref()?;
    match GitHubRepository::complete(&text.parse().ok()?, files.root()) {
        Some(_) => None,
        None => Some(text),
    }
}

/// Where GitHub Pages serves the site: at the domain of its `CNAME` file, or else at GitHub's.
fn pages_address(files: &SiteFiles, facts: &SiteFacts<'_>) -> Option<String> {
    cname_in_source(files, facts)
        .map(|url| url.as_str().to_owned())
        .or_else(|| Some(GitHubRepository::of(files.root())?.pages_address()))
}

fn assumed_address(url: &str) -> Diagnostic {
    Diagnostic::note(
        "pages-address",
        format!("`url` is {url}, where GitHub Pages serves it"),
    )
    .in_file(FILE)
    .with_help("if the site has another domain, correct `url` before the first build")
}

/// The line that sets `key` to `own`. Without `own` it is a comment that shows the default.
fn line(key: &str, own: Option<&str>, otherwise: &str) -> Value {
    match own {
        Some(value) => verbatim(format!("{key} = {}", string_literal(value))),
        None => verbatim(format!("# {key} = {}", string_literal(otherwise))),
    }
}

/// The value of `posts` that names `folders`.
fn posts_value(folders: &[String]) -> String {
    let literal = |folder: &String| string_literal(if folder.is_empty() { "." } else { folder });
    let literals: Vec<String> = folders.iter().map(literal).collect();
    match &literals[..] {
        [one] => one.clone(),
        several => format!("[{}]", several.join(", ")),
    }
}

/// `posts` as the built site has shown it. The generator's usual folders need no setting.
fn learned_posts(folders: &[String], facts: &SiteFacts<'_>) -> Value {
    let value = posts_value(folders);
    let is_among_pages = matches!(
        facts.post_places,
        PostPlaces::AmongPages | PostPlaces::Unknown
    );
    if folders.is_empty() || (is_among_pages && folders == facts.posts) {
        return verbatim(format!("# posts = {value}"));
    }
    verbatim(format!("posts = {value}"))
}

fn lines(
    generator: &Generator,
    facts: &SiteFacts<'_>,
    basics: &Basics<'_>,
    lessons: Option<&Lessons>,
    pages: PageSource,
) -> Value {
    let finds_pages = pages == PageSource::BuiltSite;
    let stands_alone = generator.configuration == Configuration::None;
    // With a generator these lines are comments, so that only its own configuration sets them.
    let usual = |key: &str, value: &str| {
        let shown = if value.is_empty() { "." } else { value };
        let is_set = stands_alone && lessons.is_none();
        line(key, is_set.then_some(value), shown)
    };
    let permalink = if let Some(rule) = lessons.and_then(|lessons| lessons.permalink.as_deref()) {
        line("permalink", Some(rule), "")
    } else if stands_alone {
        usual("permalink", RULE)
    } else {
        let name = generator.name;
        verbatim(format!(
            "# Without it, {name}'s rule is followed. An example: permalink = \"{RULE}\""
        ))
    };
    let posts = match lessons {
        Some(lessons) => learned_posts(&lessons.posts, facts),
        None if stands_alone => verbatim(format!("posts = {}", posts_value(&facts.posts))),
        None => usual("posts", facts.posts.first().map_or("posts", String::as_str)),
    };
    let zone = facts.timezone.and_then(|zone| zone.as_text());
    let zone = zone.filter(|zone| !zone.is_empty()).unwrap_or("UTC");
    let learned_folder = lessons.map(|lessons| lessons.built.as_str());
    let (output, built) = if finds_pages {
        let folder = paths::join("", learned_folder.unwrap_or(&facts.built));
        let folder = if folder.is_empty() { "." } else { &folder };
        (
            line("output", None, folder),
            Some(line("folder", Some(folder), "")),
        )
    } else {
        let built = learned_folder.map(|folder| line("folder", None, folder));
        (usual("output", &facts.output), built)
    };
    context! {
        generator => if stands_alone { "" } else { generator.name },
        url => basics.url.line("url"),
        title => basics.title.line("title"),
        author => basics.author.line("author"),
        posts => posts,
        output => output,
        permalink => permalink,
        timezone => line("timezone", None, zone),
        built => built,
        finds_pages => finds_pages,
        writes_pages => pages == PageSource::Atomgen,
    }
}
