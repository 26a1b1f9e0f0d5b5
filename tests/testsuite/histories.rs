//! Random histories of a blog, against a model that knows which post is which.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::harness::{Blog, prose};

#[derive(Clone)]
struct Model {
    /// Stands in the post's `summary`, which plays no part in recognising it.
    serial: u64,
    file: String,
    title: String,
    day: u32,
    body: String,
    state: State,
}

/// How the files of the series' parts begin.
const SERIES: &str = "series/part-";

impl Model {
    fn is_part(&self) -> bool {
        self.file.starts_with(SERIES)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Published,
    Draft,
    Deleted,
    /// Deleted, and its file is another post's.
    Overwritten,
}

struct History {
    blog: Blog,
    random: Rng,
    counter: u64,
    /// What the parts of this blog's series share, which is nearly all of their text.
    template: String,
    /// By serial number.
    ids: BTreeMap<u64, String>,
    /// How many ids were wrong, each with a question.
    misjudged: usize,
}

impl History {
    fn next(&mut self) -> u64 {
        self.counter += 1;
        self.counter
    }

    fn fresh(&mut self) -> Model {
        let serial = self.next();
        Model {
            serial,
            file: format!("p{serial}"),
            title: format!("T{serial}"),
            day: self.random.u32(1..28),
            body: prose(self.random.u64(..)),
            state: State::Published,
        }
    }

    /// A part of the series. They all have one day, and a file and a title by their number.
    fn fresh_part(&mut self) -> Model {
        let post = self.fresh();
        Model {
            file: SERIES.to_owned(),
            day: 1,
            body: format!("{} {}", self.template, &post.body[..60]),
            ..post
        }
    }

    /// Adds a part anywhere in the series, or lets two change places, and numbers them anew.
    fn rearrange_series(&mut self, posts: &mut Vec<Model>) {
        let mut parts: Vec<usize> = (0..posts.len()).filter(|&at| posts[at].is_part()).collect();
        parts.sort_by_key(|&at| &posts[at].file);
        let count = parts.len();
        if count > 1 && self.random.bool() {
            parts.swap(self.random.usize(..count), self.random.usize(..count));
        } else {
            parts.insert(self.random.usize(..=count), posts.len());
            posts.push(self.fresh_part());
        }
        for (number, at) in (1..).zip(parts) {
            posts[at].file = format!("{SERIES}{number:02}");
            posts[at].title = format!("Part {number}");
        }
    }

    /// One commit's worth of changes, to posts whose serial number has this `parity`, or to any.
    fn change(&mut self, posts: &mut Vec<Model>, parity: Option<u64>) {
        let mut open: Vec<usize> = (0..posts.len())
            .filter(|&index| !posts[index].is_part())
            .filter(|&index| parity.is_none_or(|parity| posts[index].serial % 2 == parity))
            .collect();
        self.random.shuffle(&mut open);
        // Nothing can tell a post from its untranslated copy, once they have changed places.
        let is_distinct = |index: usize| {
            let passage = &posts[index].body[900..960];
            posts
                .iter()
                .filter(|post| post.body.contains(passage))
                .count()
                == 1
        };
        if let [first, second, ..] = open[..]
            && is_distinct(first)
            && is_distinct(second)
            && self.random.u8(..3) == 0
            && [first, second].map(|index| posts[index].state) == [State::Published; 2]
        {
            return self.trade_places(posts, first, second);
        }
        let new = self.fresh();
        posts.extend(self.random.bool().then_some(new));
        for index in open.into_iter().take(2) {
            let (other, post) = (self.fresh(), &mut posts[index]);
            match (post.state, self.random.u8(..11)) {
                (State::Deleted, 0..4) | (State::Overwritten, _) => {
                    (post.state, post.file) = (State::Published, other.file);
                }
                (State::Draft | State::Deleted, _) => post.state = State::Published,
                (_, 0) => post.state = State::Draft,
                (_, 1) => post.state = State::Deleted,
                (_, 2) => {
                    // A copy is rewritten in part, as it would be before it was published.
                    let copy = Model {
                        body: format!("{} {}", &post.body[..post.body.len() / 2], other.body),
                        ..other
                    };
                    posts.push(copy);
                }
                (_, 3) => {
                    // A translation starts as an exact copy, in a bundle of its own language.
                    let language: String = (0..2).map(|_| self.random.lowercase()).collect();
                    let file = format!("{}/index.{language}", other.file);
                    let (serial, original) = (other.serial, post.clone());
                    posts.push(Model {
                        serial,
                        file,
                        ..original
                    });
                }
                (_, 4) if parity.is_none() => {
                    // Another post is written over this one.
                    post.state = State::Overwritten;
                    let (file, day) = (post.file.clone(), post.day % 27 + 1);
                    posts.push(Model { file, day, ..other });
                    return;
                }
                _ => self.revise(post, other),
            }
        }
    }

    /// Gives `post` any of the name, title, day and some of the text of `other`.
    fn revise(&mut self, post: &mut Model, other: Model) {
        if self.random.bool() {
            let (_, language) = post.file.split_once('.').unwrap_or_default();
            post.file = format!("moved/{}.{language}", other.file)
                .trim_end_matches('.')
                .into();
        }
        if self.random.bool() {
            post.title = other.title;
        }
        if self.random.bool() {
            post.day = other.day;
        }
        if self.random.bool() {
            post.body = format!("{} {}", &post.body[100..], &other.body[..100]);
        }
    }

    /// Two posts swap their files, or one makes room for a new post. In a numbered series the
    /// title goes with the file.
    fn trade_places(&mut self, posts: &mut Vec<Model>, first: usize, mut second: usize) {
        if self.random.bool() {
            second = posts.len();
            posts.push(self.fresh());
        }
        let [first, second] = posts.get_disjoint_mut([first, second]).unwrap();
        std::mem::swap(&mut first.file, &mut second.file);
        if self.random.bool() {
            std::mem::swap(&mut first.title, &mut second.title);
        }
    }

    /// Writes the posts, builds, and checks that no id has changed or passed on in silence.
    fn build(&mut self, posts: &[Model]) {
        std::fs::remove_dir_all(self.blog.root.join("posts")).unwrap();
        self.blog.put("posts/README.md", "");
        let has_file = |post: &&Model| matches!(post.state, State::Published | State::Draft);
        for post in posts.iter().filter(has_file) {
            let front = format!(
                "title: {}\ndate: 2024-01-{:02}\nsummary: '{}'\ndraft: {}",
                post.title,
                post.day,
                post.serial,
                post.state == State::Draft
            );
            self.blog.post(&post.file, &front, &post.body);
        }
        let said = self
            .blog
            .move_to(
                &format!("https://h{}.example/", self.random.u8(..3)),
                "[feed]\nlimit = 0",
            )
            .run(0, &["build", "--format", "json"]);
        let entries = self.blog.entries();
        assert_eq!(
            entries.len(),
            posts
                .iter()
                .filter(|post| post.state == State::Published)
                .count()
        );
        let diagnostics = said.json()["diagnostics"].take();
        let is_asked_about = |post: &Model| {
            let file = format!("posts/{}.md", post.file);
            // A warning about two files names one of them in its message.
            let mut all = diagnostics.as_array().unwrap().iter();
            all.any(|found| {
                (found["code"] == "unclear-move" || found["code"] == "copied-post")
                    && (found["file"] == file || found["message"].as_str().unwrap().contains(&file))
            })
        };
        let mut ids = self.ids.clone();
        for entry in entries {
            let serial = entry.summary.unwrap().value.parse().unwrap();
            let post = posts.iter().find(|post| post.serial == serial).unwrap();
            let is_wrong = match self.ids.get(&serial) {
                Some(first) => *first != entry.id,
                None => self.ids.values().any(|taken| *taken == entry.id),
            };
            assert!(
                !is_wrong || is_asked_about(post),
                "{}: {}",
                post.file,
                said.text
            );
            self.misjudged += usize::from(is_wrong);
            ids.insert(serial, entry.id);
        }
        self.ids = ids;
    }

    /// Two branches change different posts, and git merges their locks.
    fn merge(&mut self, base: &[Model]) -> Vec<Model> {
        self.blog.put("base.lock", self.blog.read("atomgen.lock"));
        let sides = [0, 1].map(|parity| {
            let mut side = base.to_vec();
            self.blog.put("atomgen.lock", self.blog.read("base.lock"));
            self.change(&mut side, Some(parity));
            self.build(&side);
            self.blog
                .put(&format!("{parity}.lock"), self.blog.read("atomgen.lock"));
            side
        });
        let style = if self.random.bool() {
            "--diff3"
        } else {
            "--no-diff3"
        };
        self.blog.put(
            "atomgen.lock",
            self.blog
                .try_git(&["merge-file", "-p", style, "0.lock", "base.lock", "1.lock"])
                .stdout,
        );
        let changed =
            (0..base.len()).map(|index| sides[(base[index].serial % 2) as usize][index].clone());
        changed
            .chain(sides.iter().flat_map(|side| side[base.len()..].to_vec()))
            .collect()
    }
}

#[test]
fn no_history_changes_or_shares_an_id_in_silence() {
    let seeds = std::env::var("HISTORIES").map_or(12, |count| count.parse().unwrap());
    let mut misjudged = 0;
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut history = History {
            blog: Blog::new(""),
            random: Rng::with_seed(seed),
            counter: 0,
            template: prose(seed).repeat(2) + &prose(!seed),
            ids: BTreeMap::new(),
            misjudged: 0,
        };
        let mut posts: Vec<Model> = (0..4).map(|_| history.fresh()).collect();
        for _ in 0..2 {
            history.rearrange_series(&mut posts);
        }
        history.build(&posts);
        for _ in 0..12 {
            if history.random.u8(..4) == 0 {
                posts = history.merge(&posts);
            } else {
                history.change(&mut posts, None);
                if history.random.u8(..3) == 0 {
                    history.rearrange_series(&mut posts);
                }
            }
            history.build(&posts);
        }
        misjudged += history.misjudged;
    }
    assert!(
        misjudged * 10 <= seeds as usize,
        "{misjudged} ids were wrong"
    );
}
