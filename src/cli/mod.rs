//! Arguments, environment and printing: a file for each command, and `report` for what they say.

mod adopt;
mod build;
mod causes;
mod diff;
mod environment;
mod explain;
mod github;
mod hook;
mod human;
mod init;
mod input;
mod manual;
mod new;
mod preview;
mod progress;
mod report;
mod secure;
mod take_over;
mod validate;
mod words;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use report::{Format, Outcome, Reporter};

/// Atom feeds for Markdown blogs: always valid, with ids that never change.
#[derive(Parser)]
#[command(
    name = "atomgen",
    version,
    after_help = "\
Examples:
  With a site generator, such as Hugo, which has just built the site into public/:
    atomgen adopt --built public    Once: take over the feeds that the site has
    atomgen build                   After each run of the generator
    atomgen build --built public    In place of both, if the site has no feed yet

  With only Markdown:
    atomgen init                    Once: set up the blog in this folder
    atomgen build                   Write its feed, and a page for each post

Exit status: 0 if all is well; 1 for a problem in the content or configuration, a stale output
or a finding; 2 for misuse or an I/O failure."
)]
struct Cli {
    /// Work as if started in this folder
    #[arg(
        short = 'C',
        value_name = "DIR",
        global = true,
        default_value = ".",
        hide_default_value = true
    )]
    folder: PathBuf,

    /// How to print results and findings
    #[arg(long, value_enum, global = true, default_value_t = Format::Human)]
    format: Format,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Arguments),
    Adopt(adopt::Arguments),
    Init(init::Arguments),
    New(new::Arguments),
    Preview(preview::Arguments),
    Explain(explain::Arguments),
    Diff(diff::Arguments),
    Validate(validate::Arguments),
    Hook(hook::Arguments),
    Verify(secure::Verify),
    Decrypt(secure::Decrypt),
    Completions(manual::Completions),
    Man(manual::Man),
}

pub(crate) fn run() -> ExitCode {
    // This comes first, since clap's own messages would print the key.
    if std::env::args_os().any(|argument| argument.to_string_lossy().contains("PRIVATE KEY-----")) {
        Cli::command()
            .error(
                ErrorKind::InvalidValue,
                "an argument is a private key; give the path of its file",
            )
            .exit();
    }
    let Cli {
        folder,
        format,
        command,
    } = Cli::parse();
    let outcome = match command {
        Command::Build(arguments) => build::run(&folder, arguments, format),
        Command::Init(arguments) => init::run(&folder, arguments),
        Command::New(arguments) => new::run(&folder, &arguments),
        Command::Preview(arguments) => preview::run(&folder, &arguments),
        Command::Explain(arguments) => explain::run(&folder, &arguments),
        Command::Adopt(arguments) => adopt::run(&folder, &arguments),
        Command::Diff(arguments) => diff::run(&folder, &arguments),
        Command::Validate(arguments) => validate::run(&folder, &arguments),
        Command::Hook(arguments) => hook::run(&folder, &arguments),
        Command::Verify(arguments) => secure::verify(&folder, &arguments),
        Command::Decrypt(arguments) => secure::decrypt(&folder, &arguments),
        Command::Completions(arguments) => Ok(manual::completions(Cli::command(), &arguments)),
        Command::Man(_) => Ok(manual::man(Cli::command())),
    };
    progress::clear();
    Reporter {
        format,
        folder: &folder,
    }
    .finish(outcome.unwrap_or_else(Outcome::from))
}
