//! `adopt --built`, and builds that edit the generator's own feeds.

mod adopting;
mod bodies;
mod formats;
mod histories;
mod ids;
mod withholding;

use std::collections::BTreeMap;
use std::fs;

use crate::harness::{Blog, Said, URL, prose};

const MAIN: &str = "index.xml";
const TAG: &str = "tags/odd/index.xml";

#[derive(Clone)]
struct Post {
    /// Of its file, and of its page unless `page` says otherwise.
    name: String,
    /// It gives the title, the day and the text.
    number: u64,
    front: String,
    page: Option<String>,
}

impl Post {
    fn title(&self) -> String {
        format!("Post {}", self.number)
    }

    fn path(&self) -> String {
        format!("posts/{}/", self.page.as_ref().unwrap_or(&self.name))
    }
}

/// What a feed's template is given for one item.
struct Item {
    title: String,
    link: String,
    number: u64,
}

impl Item {
    fn rss(&self, guid: &str, more: &str) -> String {
        let (title, link, number) = (&self.title, &self.link, self.number);
        let date = format!("{} Mar {} 10:00:00 +0000", number % 28, 2020 + number / 28);
        format!(
            "<item><title>{title}</title><link>{link}</link><pubDate>{date}</pubDate>{guid}{more}</item>"
        )
    }

    /// As Hugo writes it.
    fn usual(&self) -> String {
        self.with(&description(&teaser(self.number)))
    }

    fn with(&self, more: &str) -> String {
        self.rss(&format!("<guid>{}</guid>", self.link), more)
    }

    fn with_guid(&self, guid: &str) -> String {
        let guid = format!("<guid isPermaLink=\"false\">{guid}</guid>");
        self.rss(&guid, &description(&teaser(self.number)))
    }
}

type Template = Box<dyn Fn(&Item) -> String>;

/// A Hugo site, with a stand-in for Hugo.
struct Site {
    blog: Blog,
    url: String,
    posts: Vec<Post>,
    /// That of the items of the main feed and the tag's.
    template: Template,
    more: Box<MoreFiles>,
}

/// Gives further files of the built site, from its address and the items of all posts.
type MoreFiles = dyn Fn(&str, &[Item]) -> Vec<(String, String)>;

fn escaped(markup: &str) -> String {
    markup.replace('&', "&amp;").replace('<', "&lt;")
}

fn description(markup: &str) -> String {
    format!("<description>{}</description>", escaped(markup))
}

fn teaser(number: u64) -> String {
    prose(number)[..60].to_owned()
}

fn ending(number: u64) -> String {
    prose(number + 1000)[..200].trim().to_owned()
}

fn body(number: u64) -> String {
    format!("<p>{}</p>\n<p>{}</p>", prose(number), ending(number))
}

fn rss(url: &str, items: impl IntoIterator<Item = String>) -> String {
    let items: String = items.into_iter().collect();
    let itunes = "xmlns:itunes=\"http://www.itunes.com/dtds/podcast-1.0.dtd\"";
    format!(
        "<rss version=\"2.0\" {itunes}><channel><title>Notes</title><link>{url}</link>{items}</channel></rss>"
    )
}

impl Site {
    fn new() -> Self {
        let mut site = Self {
            blog: Blog::empty(),
            url: URL.to_owned(),
            posts: Vec::new(),
            template: Box::new(Item::usual),
            more: Box::new(|_, _| Vec::new()),
        };
        (1..=5).for_each(|number| site.add(&format!("p{number}"), number));
        site
    }

    fn with(template: impl Fn(&Item) -> String + 'static) -> Self {
        Self {
            template: Box::new(template),
            ..Self::new()
        }
    }

    fn add(&mut self, name: &str, number: u64) {
        self.posts.push(Post {
            name: name.to_owned(),
            number,
            front: String::new(),
            page: None,
        });
    }

    fn post(&mut self, number: u64) -> &mut Post {
        self.posts
            .iter_mut()
            .find(|post| post.number == number)
            .unwrap()
    }

    fn generate(&self) -> &Self {
        let (blog, url) = (&self.blog, &self.url);
        for folder in ["public", "content"] {
            let _ = fs::remove_dir_all(blog.root.join(folder));
        }
        let config =
            format!("baseURL = '{url}'\ntitle = 'Notes'\n[params]\nauthor = 'A. Writer'\n");
        blog.put("hugo.toml", config).put(".gitignore", "public\n");
        let page = |path: &str, title: &str, body: &str| {
            let head = format!(
                "<!doctype html><title>{title}</title><link rel=canonical href='{url}{path}'>\
                 <link rel=alternate type=application/rss+xml href='{url}{MAIN}'>"
            );
            let text = format!("{head}<body><h1>{title}</h1><div class=text>{body}</div>");
            blog.put(&format!("public/{path}index.html"), text);
        };
        page("", "Notes", "Welcome.");
        let mut items = Vec::new();
        for post in &self.posts {
            let (title, number) = (post.title(), post.number);
            let date = format!("{}-03-{:02}T10:00:00Z", 2020 + number / 28, number % 28);
            let front = format!("title: {title}\ndate: {date}\n{}", post.front);
            let text = format!(
                "---\n{front}\n---\n{}\n\n{}\n",
                prose(number),
                ending(number)
            );
            blog.put(&format!("content/posts/{}.md", post.name), text);
            page(&post.path(), &title, &body(number));
            let link = format!("{url}{}", post.path());
            items.push(Item {
                title,
                link,
                number,
            });
        }
        items.sort_by_key(|item| std::cmp::Reverse(item.number));
        let odd = items.iter().filter(|item| item.number % 2 == 1);
        blog.put(
            "public/index.xml",
            rss(url, items.iter().map(&self.template)),
        );
        blog.put(&format!("public/{TAG}"), rss(url, odd.map(&self.template)));
        for (path, text) in (self.more)(url, &items) {
            blog.put(&format!("public/{path}"), text);
        }
        self
    }

    #[track_caller]
    fn adopt(&self) -> Said {
        self.generate().blog.run(0, &["adopt", "--built", "public"])
    }

    /// Runs the generator and builds. A second build must then find nothing to do.
    #[track_caller]
    fn publish(&self) -> Said {
        self.generate().build()
    }

    #[track_caller]
    fn build(&self) -> Said {
        let said = self.blog.build();
        let before = self.blog.output();
        self.blog.run(0, &["build"]);
        assert_eq!(self.blog.output(), before);
        said
    }

    /// As a host that throws the lock away.
    #[track_caller]
    fn deploy(&self) {
        let lock = self.blog.read("atomgen.lock");
        self.publish();
        self.blog.put("atomgen.lock", lock);
    }

    /// The hook, where the site has never been built.
    #[track_caller]
    fn hook(&self) {
        fs::remove_dir_all(self.generate().blog.root.join("public")).unwrap();
        self.blog.git(&["init", "--quiet"]);
        self.blog.git(&["add", "--all"]);
        self.blog.run(0, &["hook", "run"]);
    }

    /// Replaces `old` in a file of the site.
    #[track_caller]
    fn edit(&self, path: &str, old: &str, new: &str) -> &Self {
        let text = self.blog.read(path);
        assert!(text.contains(old), "{old:?} is not in {path}");
        self.blog.put(path, text.replace(old, new));
        self
    }

    fn feed(&self, path: &str) -> String {
        self.blog.read(&format!("public/{path}"))
    }

    /// By each item's title, the text of its child `name`, as roxmltree reads it.
    fn values(&self, path: &str, name: &str) -> BTreeMap<String, String> {
        let text = self.feed(path);
        let document = roxmltree::Document::parse(&text).unwrap();
        let named = |node: &roxmltree::Node, name: &str| node.tag_name().name() == name;
        let items = document
            .descendants()
            .filter(|node| named(node, "item") || named(node, "entry"));
        let value = |item: roxmltree::Node, name: &str| {
            let child = item.children().find(|child| named(child, name))?;
            Some(child.text().unwrap_or("").to_owned())
        };
        items
            .filter_map(|item| Some((value(item, "title")?, value(item, name)?)))
            .collect()
    }

    fn ids(&self, path: &str) -> BTreeMap<String, String> {
        self.values(path, "guid")
    }

    fn all_ids(&self) -> [BTreeMap<String, String>; 2] {
        [self.ids(MAIN), self.ids(TAG)]
    }

    /// What a reader shows of a post in the main feed.
    fn text(&self, number: u64) -> String {
        let title = format!("Post {number}");
        let content = self.values(MAIN, "encoded").remove(&title);
        content
            .or_else(|| self.values(MAIN, "description").remove(&title))
            .unwrap_or_default()
    }
}
