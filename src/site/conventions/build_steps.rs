//! The steps of a GitHub Actions job that install a generator and run it.

use crate::diagnostic::Findings;
use crate::site::files::SiteFiles;

/// A command runs in the site's folder. `$BUILT` is the folder to build into, `$BASE_URL` the
/// site's address and `$BASE_PATH` its path, both without a final slash.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Step {
    /// An action with its inputs, which are YAML. `env.SITE` is the site's folder.
    Uses(&'static str, &'static [(&'static str, &'static str)]),
    Run(String),
}

impl Step {
    pub(crate) fn run(command: &str) -> Self {
        Self::Run(command.to_owned())
    }
}

/// The command that installs packages as a lock file says, and the one that runs a script.
const PACKAGE_MANAGERS: [(&str, &str, &str); 5] = [
    ("package-lock.json", "npm ci", "npm run"),
    (
        "pnpm-lock.yaml",
        "npm install --global pnpm && pnpm install",
        "pnpm run",
    ),
    ("yarn.lock", "corepack enable && yarn install", "yarn run"),
    ("bun.lock", BUN, "bun run"),
    ("bun.lockb", BUN, "bun run"),
];
const BUN: &str = "npm install --global bun && bun install";

fn package_manager(site: &SiteFiles) -> (&'static str, &'static str) {
    let found = PACKAGE_MANAGERS
        .iter()
        .find(|(lock, ..)| site.is_file(lock));
    found.map_or(("npm install", "npm run"), |&(_, install, run)| {
        (install, run)
    })
}

/// Installs Node and the site's packages, if it has any.
pub(crate) fn node_packages(site: &SiteFiles) -> Vec<Step> {
    if !site.is_file("package.json") {
        return Vec::new();
    }
    let version: &[_] = if site.is_file(".nvmrc") {
        &[("node-version-file", "${{ env.SITE }}/.nvmrc")]
    } else {
        &[("node-version", "24")]
    };
    let (install, _) = package_manager(site);
    vec![
        Step::Uses("actions/setup-node@v6", version),
        Step::run(install),
    ]
}

/// The site's own `build` script, which may also make styles and indexes, or else `command`.
pub(crate) fn node_build(site: &SiteFiles, command: &str) -> Vec<Step> {
    let package = site.read_data("package.json", &mut Findings::default());
    let has_script = package.is_ok_and(|package| package.root().at("scripts.build").is_some());
    let (_, run) = package_manager(site);
    let mut steps = node_packages(site);
    steps.push(if has_script {
        Step::Run(format!("{run} build"))
    } else {
        Step::run(command)
    });
    steps
}
