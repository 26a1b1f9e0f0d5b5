//! Runs the `git` program.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::diagnostic::Diagnostic;

/// git, started in this folder.
#[derive(Clone, Copy)]
pub(crate) struct Git<'a>(pub &'a Path);

impl Git<'_> {
    /// Standard output, or git's own complaint.
    pub(crate) fn run(self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, Diagnostic> {
        self.run_with("--literal-pathspecs", arguments, input, &[0])
    }

    /// Runs a command that reads paths, prints some of them, and exits with 1 if there are none.
    pub(crate) fn query_paths(self, command: &str, paths: &[u8]) -> Result<Vec<u8>, Diagnostic> {
        self.run_with(
            "--no-literal-pathspecs",
            &[command, "-z", "--stdin"],
            paths,
            &[0, 1],
        )
    }

    fn run_with(
        self,
        option: &str,
        arguments: &[&str],
        input: &[u8],
        good_codes: &[i32],
    ) -> Result<Vec<u8>, Diagnostic> {
        let mut command = Command::new("git");
        command.current_dir(self.0).arg(option).args(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // In a hook git names its folders relative to the repository's top, or names only GIT_DIR,
        // which would make the site's folder the top.
        let explicit = std::env::var_os("GIT_WORK_TREE").is_some();
        for name in ["GIT_DIR", "GIT_WORK_TREE"] {
            match std::env::var_os(name).and_then(|path| std::path::absolute(path).ok()) {
                Some(path) if explicit => command.env(name, path),
                _ => command.env_remove(name),
            };
        }
        let mut run = || {
            let mut child = command.spawn()?;
            let stdin = child.stdin.take();
            std::thread::scope(|scope| {
                // A failure to write shows in git's exit status.
                scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
                child.wait_with_output()
            })
        };
        let output = run().map_err(|cause| {
            Diagnostic::io("run it", "git", &cause).with_help("install git, and put it on the PATH")
        })?;
        let code = output.status.code();
        if code.is_some_and(|code| good_codes.contains(&code)) {
            return Ok(output.stdout);
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let complaint = io::Error::other(said.lines().next().unwrap_or("it failed"));
        let action = format!("run `git {}`", arguments.first().unwrap_or(&""));
        Err(Diagnostic::io(&action, self.0.display(), &complaint)
            .with_help("check that this folder is in a git repository"))
    }

    /// The output of a command that prints one line.
    pub(crate) fn line(self, arguments: &[&str]) -> Result<String, Diagnostic> {
        Ok(String::from_utf8_lossy(&self.run(arguments, b"")?)
            .trim_end_matches(['\n', '\r'])
            .to_owned())
    }
}

/// The fields of output that `-z` separated.
pub(crate) fn fields(output: &[u8]) -> impl Iterator<Item = &str> {
    output
        .split(|&byte| byte == 0)
        .filter(|field| !field.is_empty())
        .map(|field| std::str::from_utf8(field).unwrap_or("\u{fffd}"))
}

/// The input of a command that is given `-z`.
pub(crate) fn null_separated<'a>(paths: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let text: String = paths.into_iter().flat_map(|path| [path, "\0"]).collect();
    text.into_bytes()
}
