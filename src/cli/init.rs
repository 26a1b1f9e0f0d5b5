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
  atomgen init               Ask for what the site's own configuration does not say
  atomgen init --built dist  Learn the post folder and the links from the built site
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
    for (number, (step, commands)) in (1..).zip(next_steps(&site, &options)) {
        lines.extend([String::new(), format!("{number}. {step}")]);
        lines.extend(commands.iter().map(|command| format!("     {command}")));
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

/// Each step in words, with the lines to type.
fn next_steps(site: &Initialized, options: &InitOptions) -> Vec<(String, Vec<String>)> {
    let mut steps = Vec::new();
    let take_over;
    if let (Some(address), Some(built)) = (&site.old_feed, &site.built) {
        take_over =
            format!("If {address} has subscribers, build the site, and take its feeds over:");
        steps.push((
            &*take_over,
            vec![format!("atomgen adopt --built {}", shell_word(built))],
        ));
    } else if let Some(address) = &site.old_feed {
        let download = format!("curl -fLo old-feed.xml '{}'", address.replace('\'', "%27"));
        let step = "If the site's present feed has subscribers, keep their ids:";
        steps.push((
            step,
            vec![download, "atomgen adopt old-feed.xml".to_owned()],
        ));
    }
    if site.writes_pages {
        let write = "Write a post, and remove its `draft` line when it is ready:";
        let look = "Look at the site with its drafts, by opening .atomgen/site/index.html:";
        steps.extend([
            (write, vec!["atomgen new 'A title'".to_owned()]),
            (
                look,
                vec!["atomgen build --drafts --output .atomgen/site".to_owned()],
            ),
        ]);
    }
    let link = match site.writes_pages {
        true => "If you add pages of your own to `static`, put this line in their <head>:",
        false => "Put this line in the <head> of the site's pages:",
    };
    let link = (link, vec![site.link.clone()]);
    if options.workflow {
        let source = "On GitHub, under Settings and Pages, choose GitHub Actions as the source.";
        let commands = ["git add --all", "git commit -m 'Add a feed'", "git push"];
        let publish = ("Publish:", commands.map(str::to_owned).to_vec());
        steps.extend([link, (source, Vec::new()), publish]);
    } else {
        let (command, at_commit) = match &options.built {
            Some(folder) => (
                format!(
                    "atomgen build --built {}",
                    shell_word(&folder.to_string_lossy())
                ),
                "To have git write the feed at every commit instead, from the Markdown:",
            ),
            None => (
                "atomgen build".to_owned(),
                "Have git update the feed at every commit:",
            ),
        };
        let build = (
            "Write the feed, then commit atomgen.toml and atomgen.lock:",
            vec![command],
        );
        let hook = (at_commit, vec!["atomgen hook install".to_owned()]);
        steps.extend([build, link, hook]);
    }
    let owned = |(words, lines): (&str, _)| (words.to_owned(), lines);
    steps.into_iter().map(owned).collect()
}
