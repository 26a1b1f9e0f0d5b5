//! The steps of a GitHub Actions job that install a generator and run it.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;

/// A command runs in the site's folder. `$BUILT` is the folder to build into, `$BASE_URL` the
/// site's address and `$BASE_PATH` its path, both without a final slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Step {
    /// An action with its inputs, which are YAML. `env.SITE` is the site's folder.
    Uses(&'static str, Vec<(&'static str, String)>),
    Run(String),
    /// A command, and the flag that gives it the site's address if its configuration has none.
    RunAt(&'static str, &'static str),
    /// The site does not say which version of a tool it needs, and a later step takes this one.
    Guess(String),
}

impl Step {
    pub(crate) fn run(command: &str) -> Self {
        Self::Run(command.to_owned())
    }

    pub(crate) fn uses(action: &'static str, inputs: &[(&'static str, &str)]) -> Self {
        let inputs = inputs.iter().map(|&(name, value)| (name, value.to_owned()));
        Self::Uses(action, inputs.collect())
    }
}

/// The version of `tool` that the site names plainly, or else `guess`, which `steps` then mention.
pub(crate) fn version(site: &SiteFiles, tool: &str, guess: &str, steps: &mut Vec<Step>) -> String {
    named_version(site, &tool.to_lowercase()).unwrap_or_else(|| {
        steps.push(Step::Guess(format!("{tool} {guess}")));
        guess.to_owned()
    })
}

fn named_version(site: &SiteFiles, tool: &str) -> Option<String> {
    let text = |file: &str| String::from_utf8(site.read(file).ok()?).ok();
    let value = |file: &str, key: &str| {
        let settings = site.read_data(file, &mut Findings::default()).ok()?;
        settings.root().text_at(key).map(str::to_owned)
    };
    let for_netlify = |table| {
        let key = format!("{table}.environment.{}_VERSION", tool.to_uppercase());
        value("netlify.toml", &key)
    };
    // asdf calls Node `nodejs`, and Hugo's larger edition `extended_0.140.0`.
    let for_asdf = text(".tool-versions").and_then(|list| {
        let mut lines = list.lines().filter_map(|line| line.split_once([' ', '\t']));
        let (_, version) = lines.find(|(name, _)| name.trim_end_matches("js") == tool)?;
        Some(
            version
                .trim()
                .trim_start_matches("extended")
                .replace('_', ""),
        )
    });
    let as_manager = value("package.json", "packageManager").and_then(|manager| {
        let version = manager.strip_prefix(tool)?.strip_prefix('@')?;
        version.split('+').next().map(str::to_owned)
    });
    let named = [
        as_manager,
        text(&format!(".{tool}-version")),
        for_asdf,
        for_netlify("context.production"),
        for_netlify("build"),
    ];
    named
        .iter()
        .flatten()
        .find_map(|written| plain_version(written))
}

/// Only numbers and dots, so that no text of the site's becomes a command.
fn plain_version(written: &str) -> Option<String> {
    let version = written.split_whitespace().next()?;
    let version = version.trim_start_matches("ruby-").trim_start_matches('v');
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    version
        .split('.')
        .all(is_number)
        .then(|| version.to_owned())
}

/// Adds the step that installs packages as a lock file says, and returns the package manager.
fn install_packages(site: &SiteFiles, steps: &mut Vec<Step>) -> &'static str {
    let (manager, command) = if site.is_file("package-lock.json") {
        ("npm", "npm ci".to_owned())
    } else if site.is_file("pnpm-lock.yaml") {
        // pnpm 11 fails on an install script that the site has not approved, such as esbuild's.
        let is_older = site.mentions("pnpm-lock.yaml", "lockfileVersion: '6");
        let version = version(site, "pnpm", if is_older { "8" } else { "10" }, steps);
        (
            "pnpm",
            format!("npm install --global pnpm@{version} && pnpm install"),
        )
    } else if site.is_file("yarn.lock") {
        // corepack reads `packageManager` itself.
        ("yarn", "corepack enable && yarn install".to_owned())
    } else if site.is_file("bun.lock") || site.is_file("bun.lockb") {
        let version = version(site, "Bun", "latest", steps);
        (
            "bun",
            format!("npm install --global bun@{version} && bun install"),
        )
    } else {
        ("npm", "npm install".to_owned())
    };
    steps.push(Step::Run(command));
    manager
}

/// Installs Node and the site's packages, if it has any. Returns the package manager.
pub(crate) fn node_packages(site: &SiteFiles, steps: &mut Vec<Step>) -> Option<&'static str> {
    if !site.is_file("package.json") {
        return None;
    }
    let mut files = [".nvmrc", ".node-version"].into_iter();
    let input = match files.find(|file| site.is_file(file)) {
        Some(file) => ("node-version-file", format!("${{{{ env.SITE }}}}/{file}")),
        None => (
            "node-version",
            format!("'{}'", version(site, "Node", "24", steps)),
        ),
    };
    steps.push(Step::Uses("actions/setup-node@v6", vec![input]));
    Some(install_packages(site, steps))
}

/// The site's own `build` script, which may also make styles and indexes, or else `command`.
pub(crate) fn node_build(site: &SiteFiles, command: &str) -> Vec<Step> {
    let package = site.read_data("package.json", &mut Findings::default());
    let has_script = package.is_ok_and(|package| package.root().at("scripts.build").is_some());
    let mut steps = Vec::new();
    let build = match node_packages(site, &mut steps) {
        Some(manager) if has_script => Step::Run(format!("{manager} run build")),
        _ => Step::run(command),
    };
    steps.push(build);
    steps
}
