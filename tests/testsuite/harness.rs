//! A blog in a scratch folder, and the binary to run on it. atom_syndication reads the results back.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use atom_syndication::{Entry, Feed};

pub const BINARY: &str = env!("CARGO_BIN_EXE_atomgen");
pub const URL: &str = "https://blog.example/";
const BASICS: &str = "title = 'Notes'\nauthor = 'Site Author'\noutput = 'public'\n";

pub struct Blog {
    _scratch: tempfile::TempDir,
    pub root: PathBuf,
    pub env: Vec<(&'static str, String)>,
}

pub struct Said {
    pub code: i32,
    pub stdout: String,
    /// Standard error, then standard output.
    pub text: String,
}

#[track_caller]
pub fn has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "{part:?} is in:\n{text}");
    }
}

/// A few hundred words that share nothing with those of another seed.
pub fn prose(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..240)
        .map(|_| {
            (0..random.usize(2..9))
                .map(|_| random.lowercase())
                .collect::<String>()
        })
        .collect::<Vec<_>>()
        .join(" ")
}

impl Said {
    #[track_caller]
    pub fn has(&self, parts: &[&str]) -> &Self {
        has(&self.text, parts);
        self
    }

    #[track_caller]
    pub fn lacks(&self, parts: &[&str]) -> &Self {
        lacks(&self.text, parts);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl Blog {
    pub fn empty() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let root = dunce::canonicalize(scratch.path()).unwrap().join("site");
        fs::create_dir(&root).unwrap();
        Self {
            _scratch: scratch,
            root,
            env: Vec::new(),
        }
    }

    /// A site without a generator, whose posts are at `/{slug}/`.
    pub fn new(settings: &str) -> Self {
        let blog = Self::empty();
        fs::create_dir(blog.root.join("posts")).unwrap();
        blog.configure(settings);
        blog
    }

    /// A site of some generator, which `files` make it.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let blog = Self::empty();
        blog.put(
            "atomgen.toml",
            format!("url = '{URL}'\n{BASICS}[feed]\nlimit = 0"),
        );
        for (path, text) in files {
            blog.put(path, text);
        }
        blog
    }

    pub fn configure(&self, settings: &str) -> &Self {
        self.move_to(URL, settings)
    }

    pub fn move_to(&self, url: &str, settings: &str) -> &Self {
        self.put(
            "atomgen.toml",
            format!("url = '{url}'\n{BASICS}permalink = '/{{slug}}/'\n{settings}\n"),
        )
    }

    pub fn put(&self, path: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.root.join(path).parent().unwrap()).unwrap();
        fs::write(self.root.join(path), bytes).unwrap();
        self
    }

    /// `front` starts on line 2, and replaces the usual title and date if it has its own.
    pub fn post(&self, name: &str, front: &str, body: &str) -> &Self {
        let usual = |key: &str, value: String| {
            if front.lines().any(|line| line.starts_with(key)) {
                String::new()
            } else {
                format!("{key} {value}\n")
            }
        };
        let (title, date) = (
            usual("title:", serde_json::json!(name).to_string()),
            usual("date:", "2024-03-01T10:00:00Z".into()),
        );
        self.put(
            &format!("posts/{name}.md"),
            format!("---\n{front}\n{title}{date}---\n{body}\n"),
        )
    }

    pub fn remove(&self, path: &str) -> &Self {
        fs::remove_file(self.root.join(path)).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let is_outside = |name: &str| {
            name.starts_with("GIT")
                || [
                    "CI",
                    "SOURCE_DATE_EPOCH",
                    "ATOMGEN_SIGN_KEY",
                    "CLICOLOR_FORCE",
                    "NO_COLOR",
                ]
                .contains(&name)
        };
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_outside))
        {
            command.env_remove(name);
        }
        // The hooks must find this build, and not an installed one.
        let folders = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
            .collect::<Vec<_>>();
        let path = std::env::join_paths(
            [Path::new(BINARY).parent().unwrap().to_owned()]
                .into_iter()
                .chain(folders),
        )
        .unwrap();
        command
            .env("PATH", path)
            .env("GIT_CONFIG_GLOBAL", self.root.with_file_name("gitconfig"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        command
            .envs(self.env.iter().cloned())
            .current_dir(&self.root)
            .stdin(Stdio::null());
        command
    }

    pub fn attempt(&self, program: &str, arguments: &[&str]) -> Said {
        let output = self.command(program).args(arguments).output();
        // tests/wine/run knows the tests that need git by this message.
        let output = output.unwrap_or_else(|cause| panic!("cannot start {program}: {cause}"));
        let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
        Said {
            code: output.status.code().unwrap_or(-1),
            text: format!("{}{stdout}", String::from_utf8_lossy(&output.stderr)),
            stdout,
        }
    }

    #[track_caller]
    pub fn run(&self, code: i32, arguments: &[&str]) -> Said {
        let said = self.attempt(BINARY, arguments);
        assert_eq!(said.code, code, "{arguments:?}:\n{}", said.text);
        said
    }

    /// Every document that any test builds is validated.
    #[track_caller]
    pub fn build(&self) -> Said {
        let said = self.run(0, &["build"]);
        for (name, bytes) in self
            .output()
            .into_iter()
            .filter(|(name, _)| name.ends_with(".atom"))
        {
            let errors: Vec<_> = atomgen::atom::validate(&name, bytes.as_bytes())
                .into_iter()
                .filter(|found| found.severity() == atomgen::Severity::Error)
                .collect();
            assert!(errors.is_empty(), "{errors:?}\n{bytes}");
        }
        said
    }

    /// A build that finds an error, and so must change nothing.
    #[track_caller]
    pub fn refuse(&self) -> Said {
        let before = self.output();
        let said = self.run(1, &["build"]);
        assert_eq!(self.output(), before);
        said
    }

    pub fn try_git(&self, arguments: &[&str]) -> Said {
        self.attempt(
            "git",
            &[
                &[
                    "-c",
                    "user.name=Test",
                    "-c",
                    "user.email=test@blog.example",
                    "-c",
                    "init.defaultBranch=main",
                ],
                arguments,
            ]
            .concat(),
        )
    }

    #[track_caller]
    pub fn git(&self, arguments: &[&str]) -> String {
        let said = self.try_git(arguments);
        assert_eq!(said.code, 0, "git {arguments:?}:\n{}", said.text);
        said.stdout
    }

    #[track_caller]
    pub fn commit_all(&self) {
        self.git(&["add", "--all"]);
        self.git(&["commit", "--allow-empty", "-m", "Change"]);
    }

    /// The files in `public`, and the lock.
    pub fn output(&self) -> BTreeMap<String, String> {
        let mut files = files_in(&self.root.join("public"));
        files.extend(fs::read(self.root.join("atomgen.lock")).map(|lock| {
            (
                "atomgen.lock".to_owned(),
                String::from_utf8_lossy(&lock).into_owned(),
            )
        }));
        files
    }

    pub fn feed_at(&self, path: &str) -> Feed {
        self.read(&format!("public/{path}")).parse().unwrap()
    }

    pub fn entries(&self) -> Vec<Entry> {
        self.feed_at("feed.atom").entries
    }

    #[track_caller]
    pub fn entry(&self, title: &str) -> Entry {
        self.entries()
            .into_iter()
            .find(|entry| entry.title.value == title)
            .unwrap()
    }

    #[track_caller]
    pub fn content(&self, title: &str) -> String {
        self.entry(title).content.unwrap().value.unwrap_or_default()
    }

    pub fn titles(&self) -> Vec<String> {
        self.entries()
            .into_iter()
            .map(|entry| entry.title.value)
            .collect()
    }

    pub fn ids(&self) -> BTreeMap<String, String> {
        self.entries()
            .into_iter()
            .map(|entry| (entry.title.value, entry.id))
            .collect()
    }

    /// The entries' pages, sorted and without the site's address.
    pub fn pages(&self) -> Vec<String> {
        let mut pages: Vec<String> = self
            .entries()
            .iter()
            .map(|entry| entry.links[0].href.replacen(URL, "/", 1))
            .collect();
        pages.sort();
        pages
    }
}

pub fn files_in(folder: &Path) -> BTreeMap<String, String> {
    let files = walkdir::WalkDir::new(folder)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    let name = |entry: &walkdir::DirEntry| {
        entry
            .path()
            .strip_prefix(folder)
            .unwrap()
            .to_string_lossy()
            .replace('\\', "/")
    };
    files
        .map(|entry| {
            (
                name(&entry),
                String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned(),
            )
        })
        .collect()
}

/// The content of a post with this body, in a site with these settings.
#[track_caller]
pub fn rendered(settings: &str, body: &str) -> String {
    let blog = Blog::new(settings);
    blog.post("a", "", body).build();
    blog.content("a")
}
