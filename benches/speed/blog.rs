//! A seeded blog from which atomgen and Hugo make the same thing: a feed of the 20 newest posts,
//! and a full-text Entry Document for every post.

use std::fs;
use std::io;
use std::path::Path;

use fastrand::Rng;

pub const ATOMGEN: &str =
    "url = 'https://speed.example/'\ntitle = 'Speed'\nauthor = 'Speed'\noutput = 'out'\n";
pub const ALL_FORMATS: &str = "[feed]\nrss = 'rss.xml'\njson = 'feed.json'\n";
const HUGO: &str = "baseURL = 'https://speed.example/'
title = 'Speed'
disableKinds = ['404', 'robotsTXT', 'rss', 'section', 'sitemap', 'taxonomy', 'term']
mediaTypes.'application/atom+xml'.suffixes = ['atom']
outputFormats.atom = { mediaType = 'application/atom+xml', isPlainText = true, ugly = true }
outputs = { home = ['atom'], page = ['atom'] }
markup = { highlight.codeFences = false, goldmark.renderer.unsafe = true }
";
const ENTRY: &str = r#"<entry xmlns="http://www.w3.org/2005/Atom">
<id>{{ .Permalink }}</id><title>{{ transform.XMLEscape .Title }}</title><link href="{{ .Permalink }}"/>
<author><name>Speed</name></author><updated>{{ .Date.Format "2006-01-02T15:04:05Z07:00" }}</updated>
{{ range .Params.tags }}<category term="{{ transform.XMLEscape . }}"/>{{ end }}
<content type="html">{{ transform.XMLEscape .Content }}</content></entry>"#;

pub struct Writer {
    random: Rng,
    vocabulary: Vec<String>,
}

impl Writer {
    pub fn new() -> Self {
        let mut random = Rng::with_seed(2005);
        let mut vocabulary: Vec<String> = (0..4000)
            .map(|_| {
                (0..random.usize(2..10))
                    .map(|_| random.lowercase())
                    .collect()
            })
            .collect();
        vocabulary.extend(
            ["naïve", "Q&A", "東京"]
                .repeat(7)
                .into_iter()
                .map(String::from),
        );
        Self { random, vocabulary }
    }

    fn words(&mut self, count: usize) -> String {
        (0..count)
            .map(|_| self.vocabulary[self.random.usize(..self.vocabulary.len())].as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Blocks in the proportions of real technical blogs. They average 350 bytes.
    pub fn body(&mut self, blocks: usize, with_html: bool) -> String {
        let mut block = |_| match self.random.usize(..20) {
            0 | 1 => format!("## {}", self.words(4)),
            2 | 3 => format!(
                "```c\n{}```",
                (0..8)
                    .map(|_| format!("if (n < {}) {}(&buffer);\n", self.words(1), self.words(1)))
                    .collect::<String>()
            ),
            4 | 5 => (0..4).map(|_| format!("* {}\n", self.words(9))).collect(),
            6 => format!("![{}](/photos/{}.jpg)", self.words(3), self.random.u8(..)),
            7 | 8 if with_html => format!(
                "<figure><img alt=\"\" src=\"/photos/{}.jpg\"><figcaption>{}</figcaption></figure>",
                self.random.u8(..),
                self.words(8)
            ),
            _ => format!(
                "{} [{}](/wiki/{}/) {} `{}` **{}** {}.",
                self.words(20),
                self.words(2),
                self.random.u16(..),
                self.words(22),
                self.words(1),
                self.words(2),
                self.words(18)
            ),
        };
        (0..blocks).map(&mut block).collect::<Vec<_>>().join("\n\n")
    }
}

/// Posts average 6 KB, and one in five holds raw HTML.
pub fn write(root: &Path, posts: usize) -> io::Result<()> {
    fs::create_dir_all(root.join("content/posts"))?;
    fs::create_dir_all(root.join("layouts"))?;
    // A picture without a file would be warned of.
    fs::create_dir_all(root.join("static/photos"))?;
    for number in 0..=u8::MAX {
        fs::write(root.join(format!("static/photos/{number}.jpg")), "")?;
    }
    let head = r#"<id>{{ .Permalink }}</id><title>Speed</title><updated>{{ .Lastmod.Format "2006-01-02T15:04:05Z07:00" }}</updated>"#;
    let feed = format!(
        "<feed xmlns=\"http://www.w3.org/2005/Atom\">{head}{{{{ range first 20 site.RegularPages }}}}{ENTRY}{{{{ end }}}}</feed>"
    );
    for (name, text) in [
        ("atomgen.toml", ATOMGEN),
        ("hugo.toml", HUGO),
        ("layouts/page.atom.atom", ENTRY),
        ("layouts/home.atom.atom", &feed),
    ] {
        fs::write(root.join(name), text)?;
    }
    let mut writer = Writer::new();
    for number in 0..posts {
        let date = atomgen::Timestamp::from_unix_seconds(1_000_000_000 + 6000 * number as i64)
            .ok_or(io::ErrorKind::InvalidInput)?;
        let tags = [0, 20, 40]
            .map(|first| format!("topic-{}", first + writer.random.u8(..20)))
            .join(", ");
        let (title, blocks) = (writer.words(6), writer.random.usize(6..31));
        let text = format!(
            "---\ntitle: \"{title}\"\ndate: {date}\ntags: [{tags}]\n---\n\n{}\n",
            writer.body(blocks, number % 5 == 0)
        );
        fs::write(root.join(format!("content/posts/{number}.md")), text)?;
    }
    Ok(())
}
