//! A post and its built page, through a whole build. Nothing may panic, the feed is valid, and
//! what the page hides is not in it.

use std::fs;
use std::path::Path;

use atomgen::{Options, Severity};

const SETTINGS: &str = "url = 'https://x.example/'\ntitle = 'T'\nauthor = 'A'\n";
/// One of them is added, by the length of the input.
const MORE_SETTINGS: [&str; 5] = [
    "",
    "math = true",
    "[feed]\ncontent = 'summary'",
    "[feed]\ncontent = 'xhtml'\nformulas = 'tex'",
    "language = 'ar'\n[built]\nselector = 'main'\nkeep = '.k, nav'\ndrop = 'p + .d'",
];
const SECRET: &str = "kqzxjvwhidden";
const TEXT: &str = "one two three four five six seven eight nine";

/// What stands before the first zero byte ends the post, and the rest ends its page.
pub fn run(bytes: &[u8]) {
    let root = std::env::temp_dir().join(format!("atomgen-fuzz-{}", std::process::id()));
    let mut halves = bytes.splitn(2, |&byte| byte == 0);
    let starts = [
        (
            "posts/a.md",
            format!("---\ntitle: A\ndate: 2020-01-01\n---\n{TEXT}\n\n"),
        ),
        (
            "public/a.html",
            format!("<title>A</title><p>{TEXT}</p><pre><b hidden>{SECRET}</b></pre>"),
        ),
    ];
    for (name, start) in starts {
        let end = halves.next().unwrap_or_default();
        write(&root.join(name), &[start.as_bytes(), end].concat());
    }
    let settings = [SETTINGS, MORE_SETTINGS[bytes.len() % MORE_SETTINGS.len()]].concat();
    write(&root.join("atomgen.toml"), settings.as_bytes());

    let mut options = Options::new(&root);
    options.built = Some("public".into());
    // This makes it a preview, which keeps no lock from one input to the next.
    options.url = Some("https://y.example/".into());
    if atomgen::build(&options).is_ok() {
        let feed = fs::read(root.join("public/feed.atom")).expect("the feed was written");
        let has_secret = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains(SECRET);
        assert!(!has_secret(&feed) || has_secret(bytes));
        for found in atomgen::atom::validate("feed.atom", &feed) {
            let is_fault = found.severity() == Severity::Error || found.code() == "active-content";
            assert!(!is_fault, "{found:?}");
        }
    }
}

fn write(file: &Path, bytes: &[u8]) {
    // ext4 waits for the disk when a file is truncated and written again.
    let _ = fs::remove_file(file);
    let folder = file.parent().expect("it is in the scratch folder");
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(file, bytes));
    written.expect("the scratch folder can be written to");
}
