//! `atomgen init`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use atomgen::{Error, InitOptions, Initialized};
use serde_json::json;

use super::report::Outcome;
use super::words::{generator_name, shell_word};

/// Write a first atomgen.toml, and say what to do next
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen init --built dist  With a site generator: learn the settings from the built site
  atomgen init               Ask for what the site's own configuration does not say
  atomgen init --workflow    Also publish the site and its feed on GitHub Pages
  atomgen init --url https://example.org/ --title 'Field notes' --author 'A. Writer'")]
pub(super) struct Arguments {
    /// The site's address
    #[arg(long)]
    url: Option<String>,

    /// The feed's title
    #[arg(long)]
    title: Option<String>,

    /// The author of posts that name none
    #[arg(long)]
    author: Option<String>,

    /// Learn the post folder and the permalink rule from the pages in this folder
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,

    /// Also write .github/workflows/pages.yml, which publishes the site and its feed
    #[arg(long)]
    workflow: bool,

    /// Where the workflow finds atomgen's action
    #[arg(long, value_name = "OWNER/REPO@REF", requires = "workflow")]
    action: Option<String>,
}

fn ask(question: &str) -> Option<String> {
    write!(io::stderr(), "{question}: ").ok()?;
    Some(io::stdin().lines().next()?.ok()?.trim().to_owned())
}

pub(super) fn run(folder: &Path, arguments: Arguments) -> Result<Outcome, Error> {
    let mut options = InitOptions::default();
    options.url = arguments.url;
    options.title = arguments.title;
    options.author = arguments.author;
    options.built = arguments.built;
    options.workflow = arguments.workflow;
    options.action = arguments.action;
    if io::stdin().is_terminal() && io::stderr().is_terminal() {
        options.ask = Some(ask);
    }
    let site = atomgen::init(folder, &options)?;

    let kind = match generator_name(site.generator) {
        Some(name) => format!("this {name} site"),
        None => "a site without a generator".to_owned(),
    };
    let files = site.written.join(" and ");
    let mut lines = match site.writes_pages {
        true => vec![
            format!("Wrote {files} for {kind}."),
            "With `write_pages = true`, atomgen writes a page for each post too. Next:".to_owned(),
        ],
        false => vec![format!("Wrote {files} for {kind}. Next:")],
    };
    for (number, step) in (1..).zip(next_steps(&site, &options)) {
        lines.extend([String::new(), format!("{number}. {}", step.words)]);
        lines.extend(step.lines.iter().map(|line| format!("     {line}")));
    }
    let json = json!({
        "generator": site.generator,
        "link": site.link,
        "old_feed": site.old_feed,
        "built": site.built,
        "writes_pages": site.writes_pages,
        "written": site.written,
    });
    Ok(Outcome {
        diagnostics: site.diagnostics,
        lines,
        json,
        ..Outcome::default()
    })
}

/// Something for the user to do, with the lines to type or to copy.
struct Step {
    words: String,
    lines: Vec<String>,
}

fn step(words: &str, lines: &[&str]) -> Step {
    Step {
        words: words.to_owned(),
        lines: lines.iter().map(|&line| line.to_owned()).collect(),
    }
}

fn next_steps(site: &Initialized, options: &InitOptions) -> Vec<Step> {
    let mut steps = Vec::from_iter(keeping_subscribers(site));
    if site.writes_pages {
        steps.extend([
            step(
                "Write a post, and remove its `draft` line when it is ready:",
                &["atomgen new 'A title'"],
            ),
            step(
                "Look at the site with its drafts, by opening .atomgen/site/index.html:",
                &["atomgen build --drafts --output .atomgen/site"],
            ),
        ]);
    }
    let link = match site.writes_pages {
        true => "If you add pages of your own to `static`, put this line in their <head>:",
        false => "Put this line in the <head> of the site's pages:",
    };
    // The pages of a site whose feed is taken over link to that feed already.
    let is_taken_over = site.replaces_feeds || (site.old_feed.is_some() && site.built.is_some());
    let link = (!is_taken_over).then(|| step(link, &[&site.link]));
    if options.workflow {
        let source = "On GitHub, under Settings and Pages, choose GitHub Actions as the source.";
        let commands = ["git add --all", "git commit -m 'Add a feed'", "git push"];
        steps.extend(link);
        steps.extend([step(source, &[]), step("Publish:", &commands)]);
    } else {
        let (build, hook) = building(site);
        steps.push(build);
        steps.extend(link);
        steps.push(hook);
    }
    steps
}

/// How to keep the ids of the feed that the site has, if it has one and that is still to do.
fn keeping_subscribers(site: &Initialized) -> Option<Step> {
    let address = site.old_feed.as_ref().filter(|_| !site.replaces_feeds)?;
    Some(match &site.built {
        Some(built) => step(
            &format!("Build the site, and take over the feed that it has at {address}:"),
            &[&format!("atomgen adopt --built {}", shell_word(built))],
        ),
        None => step(
            "If the site's present feed has subscribers, keep their ids:",
            &[
                &format!("curl -fLo old-feed.xml '{}'", address.replace('\'', "%27")),
                "atomgen adopt old-feed.xml",
            ],
        ),
    })
}

/// How to write the feed, and what the git hook then does.
fn building(site: &Initialized) -> (Step, Step) {
    const INSTALL: &str = "atomgen hook install";
    let Some(built) = &site.built else {
        let build = "Write the feed, then commit atomgen.toml and atomgen.lock:";
        return (
            step(build, &["atomgen build"]),
            step("Have git update the feed at every commit:", &[INSTALL]),
        );
    };
    let (command, settings) = match site.old_feed {
        Some(_) => ("atomgen build".to_owned(), String::new()),
        None => (
            format!("atomgen build --built {}", shell_word(built)),
            format!(
                "set `folder = {}` and `find = true` under [built], and ",
                json!(built)
            ),
        ),
    };
    let build = "Run this after each run of the generator, also where the site is deployed:";
    let hook = format!(
        "Commit atomgen.toml and atomgen.lock. To keep the lock current at every commit, \
         {settings}run:"
    );
    (step(build, &[&command]), step(&hook, &[INSTALL]))
}
