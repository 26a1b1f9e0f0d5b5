//! `atomgen completions` and `atomgen man`, both made from the definition of the arguments.

use clap_mangen::roff::{Roff, roman};

use super::report::Outcome;

/// Print a script that completes atomgen's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  atomgen completions bash > ~/.local/share/bash-completion/completions/atomgen
  atomgen completions fish > ~/.config/fish/completions/atomgen.fish")]
pub(super) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  atomgen man > ~/.local/share/man/man1/atomgen.1")]
pub(super) struct Man {}

fn printed(bytes: &[u8]) -> Outcome {
    Outcome {
        document: Some(String::from_utf8_lossy(bytes).into_owned()),
        ..Outcome::default()
    }
}

pub(super) fn completions(mut command: clap::Command, arguments: &Completions) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "atomgen", &mut script);
    printed(&script)
}

/// One page for all commands, since nothing installs a page for each.
pub(super) fn man(command: clap::Command) -> Outcome {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (manual, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
    // Writing to memory cannot fail.
    let _ = manual
        .render_title(&mut page)
        .and(manual.render_name_section(&mut page))
        .and(manual.render_synopsis_section(&mut page));
    let mut sections = Roff::new();
    describe(&mut command, &mut sections);
    page.extend(sections.render().into_bytes());
    printed(&page)
}

fn describe(command: &mut clap::Command, sections: &mut Roff) {
    let title = command
        .get_bin_name()
        .filter(|name| name.contains(' '))
        .unwrap_or("description")
        .to_uppercase();
    sections
        .control("SH", [title.as_str()])
        .control("nf", [])
        .text([roman(command.render_help().to_string())])
        .control("fi", []);
    command
        .get_subcommands_mut()
        .for_each(|inner| describe(inner, sections));
}
