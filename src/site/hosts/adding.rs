//! The step that adds atomgen to a deployment. Entry point: [`step_to_add`].

use serde_json::Value;

use super::workflows::{self, ALL_IN_ONE, GITLAB, mentions, publishing_workflows};
use crate::diagnostic::{Diagnostic, Findings};
use crate::site::files::SiteFiles;
use crate::syntax::data::Document;
use crate::syntax::source::Source;

/// `OWNER/REPOSITORY@TAG`. The release workflow sets it, so that a binary knows its own release.
pub(crate) const RELEASE: Option<&str> = option_env!("ATOMGEN_ACTION");

/// What to add to a file that deploys the site.
struct Addition {
    /// From the site's folder.
    file: String,
    /// Where the line goes, and what a placeholder in it stands for.
    words: String,
    line: String,
}

/// A note with the line that runs atomgen after the generator, if the site has a deployment that
/// does not yet. `built` is the built folder, unless `atomgen.toml` names it.
pub(crate) fn step_to_add(files: &SiteFiles, built: Option<&str>) -> Option<Diagnostic> {
    let Some(Addition { file, words, line }) = addition(files, built) else {
        return built_by_github(files);
    };
    let message = "this file builds the site for its host, so atomgen belongs here too";
    let note = Diagnostic::note("add-a-step", message).in_file(file);
    Some(note.with_help(format!("{words}: {line}")))
}

/// GitHub Pages can build a branch by itself, and then no file of the site has a step to add to.
fn built_by_github(files: &SiteFiles) -> Option<Diagnostic> {
    let gems = workflows::read(files, "Gemfile").filter(|gems| mentions(gems, "github-pages"))?;
    let message = "if GitHub Pages builds this site from a branch, it will not run atomgen";
    let help = "run `atomgen init --workflow`, and choose GitHub Actions as the source of Pages";
    let note = Diagnostic::note("add-a-step", message).in_file(gems.name);
    publishing_workflows(files)
        .is_empty()
        .then(|| note.with_help(help))
}

fn addition(files: &SiteFiles, built: Option<&str>) -> Option<Addition> {
    let repository = workflows::repository(files);
    let settings = |name: &str| {
        let read = |path: &str| files.read_data(path, &mut Findings::default()).ok();
        read(name).or_else(|| read(&repository.site_path(name)))
    };
    let [netlify, vercel, package] = ["netlify.toml", "vercel.json", "package.json"].map(settings);
    let pipeline = workflows::read(files, &repository.site_path(GITLAB));
    let workflow = publishing_workflows(files).into_iter().next();
    let commands = [
        (&netlify, "build.command"),
        (&vercel, "buildCommand"),
        (&package, "scripts.build"),
    ];
    let [on_netlify, on_vercel, script] = commands.map(|(file, key)| text_at(file.as_ref(), key));
    let on_netlify = text_at(netlify.as_ref(), "context.production.command").or(on_netlify);
    let mut texts = pipeline.iter().chain(workflow.iter().map(|(text, _)| text));
    let mut commands = [on_netlify, on_vercel, script].into_iter().flatten();
    if texts.any(|text| mentions(text, "atomgen"))
        || commands.any(|(_, command)| command.contains("atomgen"))
    {
        return None;
    }

    let build = match built {
        Some(folder) => format!("atomgen build --built {}", shell_word(folder)),
        None => "atomgen build".to_owned(),
    };
    let (package_file, placeholder) = release_file(
        concat!("atomgen-", env!("CARGO_PKG_VERSION"), ".tgz"),
        "PACKAGE",
    );
    // A host that only runs the `build` script needs no change itself.
    let is_own = |(_, command): &(&str, &str)| script.is_none() || !runs_script(command);
    let changing = |(file, command): (&str, &str), place: &str, key: &str| {
        let command = format!("{command} && npx --yes --package={package_file} {build}");
        Addition {
            file: file.to_owned(),
            words: format!("change {place} to this{placeholder}"),
            line: format!("{key} {}", Value::from(command)),
        }
    };
    // Astro's action runs the `build` script, and uploads the site in the same step.
    let workflow =
        workflow.filter(|(text, _)| script.is_none() || !mentions(text, "withastro/action"));
    if let Some((text, step)) = workflow {
        Some(in_workflow(text, step, &repository.site, built))
    } else if let Some(command) = on_netlify.filter(is_own) {
        Some(changing(
            command,
            "the `command` for production",
            "command =",
        ))
    } else if let Some(command) = on_vercel.filter(is_own) {
        Some(changing(command, "`buildCommand`", "\"buildCommand\":"))
    } else if let Some(pipeline) = pipeline.filter(|text| mentions(text, "pages")) {
        Some(in_pipeline(pipeline.name, &build))
    } else if script.is_none() {
        // The command is then in the host's own settings.
        Some(Addition {
            file: netlify.as_ref().or(vercel.as_ref())?.source.name.clone(),
            words: format!("add this to the build command in the host's settings{placeholder}"),
            line: format!("&& npx --yes --package={package_file} {build}"),
        })
    } else {
        let (file, script) = script?;
        Some(Addition {
            file: file.to_owned(),
            words: format!(
                "run `npm install --save-dev {package_file}`{placeholder}, and change the \
                 `build` script to this"
            ),
            line: format!("\"build\": {}", Value::from(format!("{script} && {build}"))),
        })
    }
}

/// The file's name, and the text of `key` in it.
fn text_at<'a>(file: Option<&'a Document>, key: &str) -> Option<(&'a str, &'a str)> {
    let node = file?.root().at(key)?;
    Some((node.file(), node.as_text()?))
}

fn runs_script(command: &str) -> bool {
    let words: Vec<&str> = command.split_whitespace().collect();
    matches!(
        words[..],
        ["npm" | "pnpm" | "yarn" | "bun", "run", "build"] | ["pnpm" | "yarn", "build"]
    )
}

/// `step` is the offset of the step that publishes.
fn in_workflow(workflow: Source, step: usize, site: &str, built: Option<&str>) -> Addition {
    let action = RELEASE.unwrap_or("OWNER/atomgen@COMMIT");
    let mut given = Vec::new();
    let inputs = [
        ("folder", Some(site).filter(|site| !site.is_empty())),
        ("built", built),
    ];
    for (name, value) in inputs {
        // The runner would evaluate an expression in a folder's name.
        let literal = |value: &str| Value::from(value.replace("${{", "${{ '${{' }}"));
        given.extend(value.map(|value| format!("{name}: {}", literal(value))));
    }
    given.push("guard: true".to_owned());
    let placeholder = match RELEASE {
        Some(_) => "",
        None => ", with your copy of atomgen's repository in it",
    };
    let line = workflow.text[..step].matches('\n').count() + 1;
    let words = if ALL_IN_ONE.iter().any(|action| mentions(&workflow, action)) {
        format!(
            "the step of line {line} both builds and publishes, so split it in two, and add this \
             between them"
        )
    } else {
        format!("add this step after the generator's, and before that of line {line}")
    };
    Addition {
        file: workflow.name,
        words: words + placeholder,
        line: format!("- {{ uses: {action}, with: {{ {} }} }}", given.join(", ")),
    }
}

/// A pipeline's image may have neither Node nor Python, and the archive needs none.
fn in_pipeline(file: String, build: &str) -> Addition {
    let (archive, placeholder) = release_file("atomgen-x86_64-unknown-linux-gnu.tar.gz", "ARCHIVE");
    let command = format!("wget -qO- {archive} | tar -xz -C /tmp ./atomgen && /tmp/{build}");
    Addition {
        file,
        words: format!(
            "add this to the `script` of the Pages job, after the generator{placeholder}"
        ),
        line: format!("- {}", Value::from(command)),
    }
}

/// The address of a file of this release, or else `placeholder` and the words that explain it.
fn release_file(name: &str, placeholder: &str) -> (String, String) {
    match RELEASE.and_then(|release| release.split_once('@')) {
        Some((repository, tag)) => (
            format!("https://github.com/{repository}/releases/download/{tag}/{name}"),
            String::new(),
        ),
        None => (
            placeholder.to_owned(),
            format!(", where {placeholder} is the address of {name} (see docs/installing.md)"),
        ),
    }
}

fn shell_word(text: &str) -> String {
    if text
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c))
    {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
