//! A first `atomgen.toml`. Entry point: [`init`].

use std::path::Path;
use std::sync::Arc;

use minijinja::context;

use super::callback::Callback;
use super::starter::{create, exists, string_literal, verbatim};
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::site::conventions::{Configuration, SiteFacts};
use crate::site::files::SiteFiles;
use crate::site::generators;
use crate::site::settings::{FILE, Overrides, Settings};
use crate::syntax::iri::SiteUrl;
use crate::syntax::{paths, xml};

/// What [`init`] cannot learn from the site.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InitOptions {
    /// The site's address.
    pub url: Option<String>,
    /// The feed's title.
    pub title: Option<String>,
    /// The author of posts that name none.
    pub author: Option<String>,
    /// Given a question for each of these that is still unknown, returns the answer.
    /// [`InitOptions::on_question`] takes a closure.
    pub ask: Option<fn(&str) -> Option<String>>,
    on_question: Option<Callback<Answer>>,
}

type Answer = dyn Fn(&str) -> Option<String> + Send + Sync;

impl InitOptions {
    /// Has `answer` called in place of [`InitOptions::ask`].
    pub fn on_question(
        &mut self,
        answer: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> &mut Self {
        self.on_question = Some(Callback::new(Arc::new(answer)));
        self
    }

    /// What the caller gave, or else, if the site does not say, what the user answers.
    fn answer(
        &self,
        given: Option<&String>,
        known: Option<&str>,
        question: &str,
    ) -> Option<String> {
        let answer = match (given, known, &self.on_question) {
            (Some(given), _, _) => given.clone(),
            (None, Some(_), _) => return None,
            (None, None, Some(ask)) => ask(question)?,
            (None, None, None) => self.ask?(question)?,
        };
        Some(answer).filter(|text| !text.trim().is_empty())
    }
}

/// A site that [`init`] has set up.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Initialized {
    /// The site generator that was found, as the `generator` key spells it.
    pub generator: &'static str,
    /// The `<link>` element for the head of the site's pages.
    pub link: String,
    /// The address of the feed that the site seems to have already.
    pub old_feed: Option<String>,
    /// What else must be set before the feed is published.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes `atomgen.toml` for the site in `root`, and makes its post folder if that is missing.
///
/// # Errors
///
/// If the file is there already, or if the address or the title is not known.
pub fn init(root: &Path, options: &InitOptions) -> Result<Initialized, Error> {
    let (files, mut findings) = (SiteFiles::open(root)?, Findings::default());
    if files.on_disk(FILE).symlink_metadata().is_ok() {
        return Err(exists(FILE).into());
    }
    let generator = generators::detect(&files);
    let stands_alone = generator.configuration == Configuration::None;
    let conventions = (generator.read)(&files, &mut findings);
    findings.stop_on_errors()?;
    let facts = conventions.facts(&files);

    let known_url = facts
        .url
        .as_ref()
        .map(|(url, _)| url.as_str())
        .filter(|url| url.parse::<SiteUrl>().is_ok());
    let known_author = facts
        .author
        .and_then(|author| author.as_text().or_else(|| author.text_at("name")));
    let url = options.answer(
        options.url.as_ref(),
        known_url,
        "The site's address, such as https://example.org/",
    );
    let title = options.answer(
        options.title.as_ref(),
        facts.title.as_deref(),
        "The feed's title",
    );
    let author = options.answer(options.author.as_ref(), known_author, "The author's name");
    let missing = [
        ("--url", url.is_none() && known_url.is_none()),
        ("--title", title.is_none() && facts.title.is_none()),
    ];
    let missing: Vec<&str> = missing
        .into_iter()
        .filter(|(_, is_missing)| *is_missing)
        .map(|(flag, _)| flag)
        .collect();
    if !missing.is_empty() {
        let misuse = Diagnostic::usage(format!("this site needs {}", missing.join(" and ")));
        return Err(misuse
            .with_help("run `atomgen init --url https://example.org/ --title 'My blog' --author 'My name'`")
            .into());
    }
    if let Some(Err(invalid)) = url.as_deref().map(str::parse::<SiteUrl>) {
        return Err(Diagnostic::usage(format!("--url: {invalid}"))
            .with_help(invalid.rule.help)
            .into());
    }

    let line = |key: &str, own: Option<&str>, otherwise: &str| match own {
        Some(value) => verbatim(format!("{key} = {}", string_literal(value))),
        None => verbatim(format!("# {key} = {}", string_literal(otherwise))),
    };
    // With a generator, its own configuration stays the one place that says these.
    let usual = |key: &str, value: &str| {
        line(
            key,
            stands_alone.then_some(value),
            if value.is_empty() { "." } else { value },
        )
    };
    let rule = "/{year}/{month}/{day}/{slug}/";
    let context = context! {
        generator => if stands_alone { "" } else { generator.name },
        url => line("url", url.as_deref(), known_url.unwrap_or("")),
        title => line("title", title.as_deref(), facts.title.as_deref().unwrap_or("")),
        author => line("author", author.as_deref(), known_author.unwrap_or("")),
        posts => usual("posts", facts.posts.first().map_or("posts", String::as_str)),
        output => usual("output", &facts.output),
        permalink => if stands_alone { usual("permalink", rule) } else { verbatim(format!("# Without it, {}'s rule is followed. An example: permalink = \"{rule}\"", generator.name)) },
        timezone => line("timezone", None, facts.timezone.and_then(|zone| zone.as_text()).filter(|zone| !zone.is_empty()).unwrap_or("UTC")),
    };
    create(
        &files,
        FILE,
        include_str!("../../templates/atomgen.toml"),
        context,
    )?;
    for folder in &facts.posts {
        std::fs::create_dir_all(files.on_disk(folder))
            .map_err(|cause| Diagnostic::io("create this folder", folder, &cause))?;
    }

    let mut findings = Findings::default();
    let settings = Settings::load(&files, Overrides::default(), &mut findings)?;
    if settings.site.metadata.authors.is_empty() {
        findings.push(
            Diagnostic::note(
                "no-author",
                "has no `author`, so every post must name its own",
            )
            .in_file(FILE),
        );
    }
    let mut link = String::from("<link rel=\"alternate\" type=\"application/atom+xml\"");
    xml::push_attribute(&mut link, "title", &settings.site.title.plain());
    xml::push_attribute(
        &mut link,
        "href",
        settings.site.url.below(&settings.feed.path).as_str(),
    );
    let old_feed = old_feed(&files, &facts).map(|path| settings.site.url.below(&path).to_string());
    Ok(Initialized {
        generator: generator.key,
        link: link + ">",
        old_feed,
        diagnostics: findings.into_vec(),
    })
}

fn old_feed(files: &SiteFiles, facts: &SiteFacts<'_>) -> Option<String> {
    let is_there = |name: &&str| {
        ["", &facts.output, &facts.built]
            .iter()
            .any(|folder| files.is_file(&paths::join(folder, name)))
    };
    let on_disk = crate::site::settings::USUAL_FEED_NAMES
        .into_iter()
        .chain(["feed/feed.xml"])
        .find(is_there);
    let as_code = ["src/pages/rss.xml.js", "src/pages/rss.xml.ts"]
        .into_iter()
        .any(|path| files.is_file(path))
        .then_some("rss.xml");
    facts
        .own_feeds
        .first()
        .map(|(path, _)| path.as_str())
        .or(on_disk)
        .or(as_code)
        .map(str::to_owned)
}
