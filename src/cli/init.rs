//! `atomgen init`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use atomgen::{Error, InitOptions};
use serde_json::json;

use super::generator_name;
use super::report::Outcome;

/// Write a first atomgen.toml, and say what to do next
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen init    Ask for what the site's own configuration does not say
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
}

fn ask(question: &str) -> Option<String> {
    write!(io::stderr(), "{question}: ").ok()?;
    Some(io::stdin().lines().next()?.ok()?.trim().to_owned())
}

pub(super) fn run(folder: &Path, arguments: Arguments) -> Result<Outcome, Error> {
    let mut options = InitOptions::default();
    (options.url, options.title, options.author) =
        (arguments.url, arguments.title, arguments.author);
    options.ask = (io::stdin().is_terminal() && io::stderr().is_terminal()).then_some(ask);
    let site = atomgen::init(folder, &options)?;

    let kind = generator_name(site.generator).map_or_else(
        || "a site without a generator".to_owned(),
        |name| format!("this {name} site"),
    );
    let mut steps = Vec::new();
    if let Some(address) = &site.old_feed {
        let commands = [
            format!("curl -fLo old-feed.xml '{}'", address.replace('\'', "%27")),
            "atomgen adopt old-feed.xml".to_owned(),
        ];
        steps.push((
            "If the site's present feed has subscribers, keep their ids:",
            commands.to_vec(),
        ));
    }
    steps.push((
        "Write the feed, then commit atomgen.toml and atomgen.lock:",
        vec!["atomgen build".to_owned()],
    ));
    steps.push((
        "Put this line in the <head> of the site's pages:",
        vec![site.link.clone()],
    ));
    steps.push((
        "Have git update the feed at every commit:",
        vec!["atomgen hook install".to_owned()],
    ));
    let mut lines = vec![format!("Wrote atomgen.toml for {kind}. Next:")];
    for (number, (step, commands)) in (1..).zip(steps) {
        lines.extend([String::new(), format!("{number}. {step}")]);
        lines.extend(
            commands
                .into_iter()
                .map(|command| format!("     {command}")),
        );
    }
    let json = json!({ "generator": site.generator, "link": site.link, "old_feed": site.old_feed });
    Ok(Outcome {
        diagnostics: site.diagnostics,
        lines,
        json,
        ..Outcome::default()
    })
}
